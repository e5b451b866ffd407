#pragma once

#include <atomic>
#include <cstdint>

#include "proust/core/horizon.hpp"

namespace proust::inline PROUST_BUILD::detail {

// What a call does to a location: rd observes, up modifies, wr does both. Each side conflicts with the other.
enum class Sides : std::uint8_t { none = 0, observes = 1, modifies = 2, both = 3 };

constexpr Sides operator|(Sides a, Sides b) {
  return static_cast<Sides>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}
constexpr Sides operator&(Sides a, Sides b) {
  return static_cast<Sides>(static_cast<unsigned>(a) & static_cast<unsigned>(b));
}
constexpr Sides without(Sides a, Sides b) {
  return static_cast<Sides>(static_cast<unsigned>(a) & ~static_cast<unsigned>(b));
}
constexpr bool observes(Sides sides) { return (sides & Sides::observes) != Sides::none; }
constexpr bool modifies(Sides sides) { return (sides & Sides::modifies) != Sides::none; }

// The unit of conflict: one location of a table, or one Ref.
struct Location {
  // The fields of `state`: two counts of holders, then flags.
  static constexpr std::uint32_t one_observer = 1;
  static constexpr std::uint32_t one_modifier = 1U << 14;
  static constexpr std::uint32_t observers = one_modifier - 1;
  static constexpr std::uint32_t modifiers = observers * one_modifier;
  static constexpr std::uint32_t crowded = (one_observer | one_modifier) << 13;  // a count is half full
  static constexpr std::uint32_t reserved = 1U << 28;  // the transaction with priority is waiting for it
  static constexpr std::uint32_t watched = 1U << 29;   // a transaction that called retry may be asleep on it
  static constexpr std::uint32_t split = 1U << 30;     // it has lanes

  static constexpr std::uint32_t weight(Sides sides) {
    return (observes(sides) ? one_observer : 0) | (modifies(sides) ? one_modifier : 0);
  }
  static constexpr std::uint32_t opponents(Sides sides) {
    return (observes(sides) ? modifiers : 0) | (modifies(sides) ? observers : 0);
  }

  // Adds `wanted` to the sides the caller already has, unless another holder or one of `obstacles` forbids
  // it.
  bool try_hold(Sides wanted, Sides held, std::uint32_t obstacles = reserved) noexcept {
    const std::uint32_t forbidden = opponents(wanted) | crowded | obstacles;
    std::uint32_t seen = state.load(std::memory_order_relaxed);
    do {
      if (((seen - weight(held)) & forbidden) != 0) return false;
    } while (!state.compare_exchange_weak(seen, seen + weight(wanted)));
    return true;
  }

  // Announces a change, which must be complete. Only a holder of `sides` may call this.
  void stamp(Sides sides, Stamp stamp) noexcept {
    if (sides == Sides::both) {
      last_modified.store(stamp, std::memory_order_release);
      last_observed.store(stamp, std::memory_order_release);
    } else {
      // Whoever sees this stamp must also see the changes of the fellow holder whose stamp it replaces.
      (modifies(sides) ? last_modified : last_observed).exchange(stamp, std::memory_order_acq_rel);
    }
  }

  // Returns whether the location is watched.
  bool release(Sides held) noexcept { return (state.fetch_sub(weight(held)) & watched) != 0; }

  std::atomic<std::uint32_t> state{0};
  std::atomic<std::uint32_t> aborts{0};
  std::atomic<Stamp> last_modified{0};
  std::atomic<Stamp> last_observed{0};  // by an update; read-only calls leave no trace
};

// What one attempt has done with one location.
struct Access {
  Location* key = nullptr;
  void* pending = nullptr;       // a Ref's newest uncommitted write
  Sides used = Sides::none;      // by any call: no conflicting commit may intervene
  Sides updating = Sides::none;  // by an update: held and stamped at commit
  Sides held = Sides::none;
};

}  // namespace proust::inline PROUST_BUILD::detail
