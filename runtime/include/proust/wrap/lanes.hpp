// Updates in mode `up` do not conflict, but they would still fight over the location's cache line. So a
// location that is hot with them is split: each thread then modifies a lane of its own, and observers observe
// all lanes.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "proust/core/sleepers.hpp"

namespace proust::PROUST_BUILD::detail {

struct alignas(2 * cache_line) Lane {  // two lines, because processors prefetch in pairs
  Location location;
};

// The split locations of one object.
class Lanes {
 public:
  struct alignas(cache_line) Split {
    std::size_t index;
    std::size_t count;
    std::unique_ptr<Lane[]> lanes;
    std::unique_ptr<Split> older;
  };

  [[nodiscard]] const Split* find(std::size_t index) const noexcept {
    const Split* split = newest_.load(std::memory_order_acquire);
    while (split != nullptr && split->index != index) split = split->older.get();
    return split;
  }

  // To everyone else this is a commit in mode `up`: it invalidates the observers that do not know of the
  // lanes.
  [[gnu::noinline]] void try_split(Location& location, std::size_t index) {
    static constinit std::mutex mutex;
    static constinit Stamp last_stamp = Stamp{system_author} << serial_bits;

    if (splits_.load(std::memory_order_relaxed) == most_splits) return;
    const std::lock_guard lock(mutex);
    if (splits_.load(std::memory_order_relaxed) == most_splits || find(index) != nullptr) return;
    auto split =
        std::make_unique<Split>(Split{index, lane_count(), std::make_unique<Lane[]>(lane_count()), {}});
    if (!location.try_hold(Sides::modifies, Sides::none)) return;
    for (std::size_t i = 0; i < split->count; ++i) {
      split->lanes[i].location.last_observed = location.last_observed.load();
    }
    split->older = std::exchange(owned_, nullptr);
    owned_ = std::move(split);
    newest_.store(owned_.get(), std::memory_order_release);
    splits_.fetch_add(1, std::memory_order_relaxed);
    location.state.fetch_or(Location::split);
    location.stamp(Sides::modifies, ++last_stamp);
    if (location.release(Sides::modifies)) Sleeper::wake_all_on(location);
  }

 private:
  static constexpr std::size_t most_splits = 4;

  std::atomic<const Split*> newest_{nullptr};
  std::unique_ptr<Split> owned_;
  std::atomic<std::size_t> splits_{0};
};

}  // namespace proust::PROUST_BUILD::detail
