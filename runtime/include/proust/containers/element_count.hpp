#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>

#include "proust/containers/when_busy.hpp"
#include "proust/core/per_lane.hpp"

namespace proust::PROUST_BUILD::detail {

// A container's size. Once it is busy, threads change it without sharing a cache line. It is exact while no
// one changes it.
class ElementCount {
 public:
  PROUST_INLINE void add(std::ptrdiff_t amount) noexcept {
    const PerLane<Cell>* lanes = lanes_.use();
    if (Cell* own = lanes == nullptr ? nullptr : lanes->mine_alone()) [[likely]] {
      std::atomic<std::ptrdiff_t>& share = own->by_first;
      share.store(share.load(std::memory_order_relaxed) + amount, std::memory_order_release);
    } else {
      (lanes == nullptr ? before_lanes_ : lanes->mine().by_others)
          .fetch_add(amount, std::memory_order_release);
    }
  }

  [[nodiscard]] std::size_t load() const noexcept {
    std::ptrdiff_t sum = before_lanes_.load(std::memory_order_acquire);
    if (const PerLane<Cell>* lanes = lanes_.get()) {
      for (const Cell& cell : *lanes)
        sum += cell.by_first.load(std::memory_order_acquire) + cell.by_others.load(std::memory_order_acquire);
    }
    return static_cast<std::size_t>(std::max<std::ptrdiff_t>(sum, 0));
  }

  // Rations load(), which reads every thread's line. Returns zero, or about once in `period` calls, how many
  // there have been.
  [[nodiscard]] unsigned due(unsigned period) noexcept {
    const PerLane<Cell>* lanes = lanes_.get();
    if (lanes == nullptr) return 1;
    std::atomic<unsigned>& calls = lanes->mine().calls_since_due;
    const unsigned next = calls.load(std::memory_order_relaxed) + 1;
    calls.store(next < period ? next : 0, std::memory_order_relaxed);
    return next < period ? 0 : next;
  }

  // The second needs the first.
  void open_lanes() const { lanes_.make(); }
  [[nodiscard]] Location& lend_lane(std::size_t lane) const noexcept {
    return (*lanes_.get())[lane].location;
  }

 private:
  struct Cell {
    Location location;
    std::atomic<std::ptrdiff_t> by_first{0};  // has one writer, which thus needs no locked instruction
    std::atomic<std::ptrdiff_t> by_others{0};
    std::atomic<unsigned> calls_since_due{0};
  };

  std::atomic<std::ptrdiff_t> before_lanes_{0};
  [[no_unique_address]] mutable WhenBusy<PerLane<Cell>> lanes_;  // so that the owner may use its padding
};

}  // namespace proust::PROUST_BUILD::detail
