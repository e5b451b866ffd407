#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>

#include "proust/core/threads.hpp"
#include "proust/support/latch.hpp"

namespace proust::inline PROUST_BUILD {

// A linearizable sum. add() writes only the calling thread's cache line; load() is O(cores).
class StripedCounter {
 public:
  explicit StripedCounter(std::int64_t initial = 0) {
    cells_[0].sum.store(initial, std::memory_order_relaxed);
  }

  void add(std::int64_t amount) noexcept {
    Cell& cell = cells_[detail::thread_number() & (count_ - 1)];
    const std::lock_guard lock(cell.latch);
    cell.sum.store(cell.sum.load(std::memory_order_relaxed) + amount, std::memory_order_release);
  }

  [[nodiscard]] std::int64_t load() const noexcept {
    // Versions only grow, so equal totals mean that no cell changed.
    const std::uint32_t before = total_version(~1U);
    std::int64_t sum = total();
    if (total_version(~0U) == before) return sum;
    for (std::size_t i = 0; i < count_; ++i) cells_[i].latch.lock();
    sum = total();
    for (std::size_t i = 0; i < count_; ++i) cells_[i].latch.unlock();
    return sum;
  }

  // For a count of elements, which can dip below zero when a removal is counted before its insertion.
  [[nodiscard]] std::size_t load_size() const noexcept {
    return static_cast<std::size_t>(std::max<std::int64_t>(load(), 0));
  }

 private:
  struct alignas(2 * detail::cache_line) Cell {
    detail::Latch latch;
    std::atomic<std::int64_t> sum{0};
  };

  [[nodiscard]] std::uint32_t total_version(std::uint32_t mask) const noexcept {
    std::uint32_t versions = 0;
    for (std::size_t i = 0; i < count_; ++i) versions += cells_[i].latch.version() & mask;
    return versions;
  }

  [[nodiscard]] std::int64_t total() const noexcept {
    std::int64_t sum = 0;
    for (std::size_t i = 0; i < count_; ++i) sum += cells_[i].sum.load(std::memory_order_acquire);
    return sum;
  }

  std::size_t count_ = detail::lane_count();
  std::unique_ptr<Cell[]> cells_ = std::make_unique<Cell[]>(count_);
};

}  // namespace proust::inline PROUST_BUILD
