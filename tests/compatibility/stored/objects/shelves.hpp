#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <unordered_map>

// How many of each item there are. Thread-safe, and unaware of transactions.
class Shelves {
 public:
  std::int64_t count(std::int64_t item) const {
    Aisle& aisle = aisle_of(item);
    const std::scoped_lock lock(aisle.mutex);
    const auto found = aisle.counts.find(item);
    return found == aisle.counts.end() ? 0 : found->second;
  }

  void add(std::int64_t item, std::int64_t amount) {
    Aisle& aisle = aisle_of(item);
    const std::scoped_lock lock(aisle.mutex);
    aisle.counts[item] += amount;
  }

 private:
  struct Aisle {
    std::mutex mutex;
    std::unordered_map<std::int64_t, std::int64_t> counts;
  };

  Aisle& aisle_of(std::int64_t item) const {
    return aisles_[static_cast<std::size_t>(item) % aisles_.size()];
  }

  mutable std::array<Aisle, 16> aisles_;
};
