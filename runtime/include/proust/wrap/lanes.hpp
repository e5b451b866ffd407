// Updates in mode `up` do not conflict, but they would still fight over the location's cache line. So a
// location that is hot with them is split: each thread then modifies a lane of its own, and observers observe
// all lanes. A split is for good. HashMap and CuckooMap keep each thread's share of their size in the same
// cache line as that thread's lane.
#pragma once

#include <array>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <utility>

#include "proust/core/per_lane.hpp"

namespace proust::PROUST_BUILD::detail {

// A base that keeps data for each lane, such as its size, may keep a lane's location in the same line. If
// it makes them on demand, it does so in open_lanes().
template <class Base>
concept LendsLanes = requires(const Base& base, std::size_t lane) {
  { base.lend_lane(lane) } noexcept -> std::same_as<Location&>;
};

// The split locations of one object.
class Lanes {
 public:
  struct alignas(cache_line) Split {
    [[nodiscard]] std::span<Location* const> all() const noexcept { return {lanes.data(), count}; }
    [[nodiscard]] Location& of(Author thread) const noexcept { return *lanes[thread & (count - 1)]; }

    std::size_t index = 0;
    std::size_t count = 0;
    std::array<Location*, most_lanes> lanes{};
    std::optional<PerLane<Location>> hosts;
    std::unique_ptr<Split> older;
  };

  [[nodiscard]] const Split* find(std::size_t index) const noexcept {
    const Split* split = newest_.load(std::memory_order_acquire);
    while (split != nullptr && split->index != index) split = split->older.get();
    return split;
  }

  template <class Visit>
  void for_each_lane(Visit visit) const {
    for (const Split* split = newest_.load(std::memory_order_acquire); split != nullptr;
         split = split->older.get()) {
      for (Location* lane : split->all()) visit(*lane);
    }
  }

  // To others this is a commit in mode `up`, which invalidates observers that do not know of the lanes.
  template <class Base>
  [[gnu::noinline]] void try_split(Commons& commons, Location& location, std::size_t index,
                                   [[maybe_unused]] const Base& base) {
    if (splits_.load(std::memory_order_relaxed) == most_splits) return;
    const std::lock_guard lock(commons.split_mutex);
    if (splits_.load(std::memory_order_relaxed) == most_splits || find(index) != nullptr) return;
    auto split = std::make_unique<Split>();
    split->index = index;
    split->count = commons.lane_count;
    // The base has lanes for one split only.
    if (!LendsLanes<Base> || owned_ != nullptr) split->hosts.emplace();
    if constexpr (requires { base.open_lanes(); }) base.open_lanes();
    if (!location.try_hold(Sides::modifies, Sides::none)) return;
    for (std::size_t i = 0; i < split->count; ++i) {
      if (split->hosts) {
        split->lanes[i] = &(*split->hosts)[i];
      } else if constexpr (LendsLanes<Base>) {
        split->lanes[i] = &base.lend_lane(i);
      }
      split->lanes[i]->last_observed = location.last_observed.load();
    }
    split->older = std::exchange(owned_, nullptr);
    owned_ = std::move(split);
    newest_.store(owned_.get(), std::memory_order_release);
    splits_.fetch_add(1, std::memory_order_relaxed);
    location.state.fetch_or(Location::split);
    location.stamp(Sides::modifies, ++commons.last_split);
    if (location.release(Sides::modifies)) commons.sleepers.wake_all_on(location);
  }

 private:
  static constexpr std::size_t most_splits = 4;

  std::atomic<const Split*> newest_{nullptr};
  std::unique_ptr<Split> owned_;
  std::atomic<std::size_t> splits_{0};
};

}  // namespace proust::PROUST_BUILD::detail
