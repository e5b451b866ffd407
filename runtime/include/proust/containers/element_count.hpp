#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>

#include "proust/containers/per_lane.hpp"

namespace proust::PROUST_BUILD::detail {

// A container's size, which threads change without sharing a cache line. It is exact while no one changes it.
class ElementCount {
 public:
  void add(std::ptrdiff_t amount) noexcept {
    Cell& cell = lanes_.mine();
    if (lanes_.first_in_my_lane()) [[likely]] {
      cell.by_first.store(cell.by_first.load(std::memory_order_relaxed) + amount, std::memory_order_release);
    } else {
      cell.by_others.fetch_add(amount, std::memory_order_release);
    }
  }

  [[nodiscard]] std::size_t load() const noexcept {
    std::ptrdiff_t sum = 0;
    for (const Cell& cell : lanes_) {
      sum += cell.by_first.load(std::memory_order_acquire) + cell.by_others.load(std::memory_order_acquire);
    }
    return static_cast<std::size_t>(std::max<std::ptrdiff_t>(sum, 0));
  }

  [[nodiscard]] Location& lend_lane(std::size_t lane) const noexcept { return lanes_[lane].location; }

 private:
  struct Cell {
    Location location;
    std::atomic<std::ptrdiff_t> by_first{0};  // has one writer, which thus needs no locked instruction
    std::atomic<std::ptrdiff_t> by_others{0};
  };

  PerLane<Cell> lanes_;
};

}  // namespace proust::PROUST_BUILD::detail
