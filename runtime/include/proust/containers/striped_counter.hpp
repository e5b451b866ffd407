#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>

#include "proust/containers/per_lane.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// A linearizable sum that keeps each part in the line of the location that guards it. It is one cell until a
// split borrows its lanes. From then on add() writes only the calling thread's line, and load() is O(lanes).
class StripedCounter {
  struct Cell {
    Location location;
    Latch latch;
    std::atomic<std::int64_t> sum{0};
  };

 public:
  static constexpr std::size_t hosted_locations = 1;
  [[nodiscard]] Cell* location_hosts() const noexcept { return &shared_; }
  [[nodiscard]] Location& lend_lane(std::size_t lane) const noexcept {
    striped_.store(true, std::memory_order_release);
    return lanes_[lane].location;
  }
  [[nodiscard]] bool is_striped() const noexcept { return striped_.load(std::memory_order_acquire); }

  explicit StripedCounter(std::int64_t initial) { shared_.sum.store(initial, std::memory_order_relaxed); }

  void add(std::int64_t amount) noexcept {
    Cell& cell = is_striped() ? lanes_.mine() : shared_;
    const std::lock_guard lock(cell.latch);
    cell.sum.store(cell.sum.load(std::memory_order_relaxed) + amount, std::memory_order_release);
  }

  [[nodiscard]] std::int64_t load() const noexcept {
    const std::int64_t sum = shared_.sum.load(std::memory_order_acquire);
    return is_striped() ? load_all() : sum;
  }

 private:
  [[nodiscard]] std::int64_t load_all() const noexcept {
    // Versions only grow, so equal totals mean that no cell changed.
    const std::uint32_t before = total_version(~1U);
    std::int64_t sum = total();
    if (total_version(~0U) == before) return sum;
    for_each_cell([](Cell& cell) { cell.latch.lock(); });
    sum = total();
    for_each_cell([](Cell& cell) { cell.latch.unlock(); });
    return sum;
  }

  [[nodiscard]] std::uint32_t total_version(std::uint32_t mask) const noexcept {
    std::uint32_t versions = 0;
    for_each_cell([&](const Cell& cell) { versions += cell.latch.version() & mask; });
    return versions;
  }

  [[nodiscard]] std::int64_t total() const noexcept {
    std::int64_t sum = 0;
    for_each_cell([&](const Cell& cell) { sum += cell.sum.load(std::memory_order_acquire); });
    return sum;
  }

  template <class Visit>
  void for_each_cell(Visit visit) const noexcept {
    visit(shared_);
    for (Cell& cell : lanes_) visit(cell);
  }

  mutable std::atomic<bool> striped_{false};
  PerLane<Cell> lanes_;
  mutable PerLane<Cell>::Padded shared_;
};

}  // namespace proust::PROUST_BUILD::detail
