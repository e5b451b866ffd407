#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "proust/containers/per_lane.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// A linearizable sum. add() writes only the calling thread's cache line; load() is O(lanes).
class StripedCounter {
 public:
  explicit StripedCounter(std::int64_t initial) {
    cells_.begin()->sum.store(initial, std::memory_order_relaxed);
  }

  void add(std::int64_t amount) noexcept {
    Cell& cell = cells_.mine();
    const std::lock_guard lock(cell.latch);
    cell.sum.store(cell.sum.load(std::memory_order_relaxed) + amount, std::memory_order_release);
  }

  [[nodiscard]] std::int64_t load() const noexcept {
    // Versions only grow, so equal totals mean that no cell changed.
    const std::uint32_t before = total_version(~1U);
    std::int64_t sum = total();
    if (total_version(~0U) == before) return sum;
    for (Cell& cell : cells_) cell.latch.lock();
    sum = total();
    for (Cell& cell : cells_) cell.latch.unlock();
    return sum;
  }

 private:
  struct Cell {
    Latch latch;
    std::atomic<std::int64_t> sum{0};
  };

  [[nodiscard]] std::uint32_t total_version(std::uint32_t mask) const noexcept {
    std::uint32_t versions = 0;
    for (const Cell& cell : cells_) versions += cell.latch.version() & mask;
    return versions;
  }

  [[nodiscard]] std::int64_t total() const noexcept {
    std::int64_t sum = 0;
    for (const Cell& cell : cells_) sum += cell.sum.load(std::memory_order_acquire);
    return sum;
  }

  PerLane<Cell> cells_;
};

}  // namespace proust::PROUST_BUILD::detail
