#pragma once

#include <atomic>
#include <bit>
#include <cstdint>

#include "proust/core/horizon.hpp"
#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD::detail {

// What a call does to a location: rd observes, up modifies, wr does both. Each side conflicts with the other.
// A value is also what one such holder adds to Location::state.
enum class Sides : std::uint32_t { none = 0, observes = 1, modifies = 1U << 16, both = observes | modifies };

constexpr std::uint32_t weight(Sides sides) { return static_cast<std::uint32_t>(sides); }
constexpr Sides operator|(Sides a, Sides b) { return static_cast<Sides>(weight(a) | weight(b)); }
constexpr Sides operator&(Sides a, Sides b) { return static_cast<Sides>(weight(a) & weight(b)); }
constexpr Sides without(Sides a, Sides b) { return static_cast<Sides>(weight(a) & ~weight(b)); }
constexpr bool observes(Sides sides) { return (sides & Sides::observes) != Sides::none; }
constexpr bool modifies(Sides sides) { return (sides & Sides::modifies) != Sides::none; }

// The unit of conflict: one location of a table, or one Ref.
struct Location {
  // Each half of `state` has a count of holders in its low bits, and flags above.
  static constexpr std::uint32_t count_mask = (1U << 14) - 1;
  static constexpr std::uint32_t crowded = weight(Sides::both) << 13;  // a count is half full
  static constexpr std::uint32_t reserved = 1U << 14;  // the transaction with priority is waiting for it
  static constexpr std::uint32_t watched = 1U << 15;   // a transaction that called retry may be asleep on it
  static constexpr std::uint32_t split = 1U << 30;     // it has lanes

  // The counts that must be zero for a call with these sides.
  static constexpr std::uint32_t opponents(Sides sides) { return std::rotl(weight(sides), 16) * count_mask; }

  // Whether no one holds it against these sides but the caller, who holds `held`.
  [[nodiscard]] bool unopposed(Sides sides, Sides held = Sides::none) const noexcept {
    return ((state.load() - weight(held)) & opponents(sides)) == 0;
  }

  // Holders stamp before they release, so this must follow unopposed().
  [[nodiscard]] PROUST_INLINE bool unchanged(const Horizon& horizon, Sides sides) const noexcept {
    hooks::step();
    const Stamp modified = observes(sides) ? last_modified.load(std::memory_order_acquire) : 0;
    if (observes(sides) && !horizon.covers(modified)) return false;
    if (!modifies(sides)) return true;
    const Stamp observed = last_observed.load(std::memory_order_acquire);
    return observed == modified || horizon.covers(observed);
  }

  // Both stamps are mostly one, and within the horizon. Testing for that spares a branch on the sides, which
  // no processor could predict.
  [[nodiscard]] PROUST_INLINE bool unchanged_for(const Horizon& horizon, Sides sides) const noexcept {
    if (unchanged(horizon, Sides::both)) [[likely]]
      return true;
    return sides != Sides::both && unchanged(horizon, sides);
  }

  // Whether a call that holds nothing here would pass.
  [[nodiscard]] PROUST_INLINE bool quiet(const Horizon& horizon, Sides sides) const noexcept {
    return unopposed(sides) && unchanged(horizon, sides);
  }

  // Starts to make the line exclusive while the transaction goes on. A load would wait for that request, so
  // the address depends on a loaded bit, always zero, which keeps the request behind the call's own loads.
  PROUST_INLINE void prepare_to_hold() const noexcept {
    prefetch_for_write(reinterpret_cast<const char*>(this) + (state.load(std::memory_order_relaxed) >> 31));
  }

  // Adds `wanted` to the sides that the caller holds, unless another holder or an obstacle forbids it.
  PROUST_INLINE bool try_hold(Sides wanted, Sides held, std::uint32_t obstacles = reserved) noexcept {
    const std::uint32_t forbidden = opponents(wanted) | crowded | obstacles;
    std::uint32_t seen = state.load(std::memory_order_relaxed);
    do {
      if (((seen - weight(held)) & forbidden) != 0) [[unlikely]]
        return false;
    } while (!state.compare_exchange_weak(seen, seen + weight(wanted)));
    return true;
  }

  // Announces a change, which must be complete. Only a holder of `sides` may call this. Returns whether it
  // was one in mode `up` that followed another thread's.
  bool stamp(Sides sides, Stamp stamp) noexcept {
    if (sides == Sides::both) {
      last_modified.store(stamp, std::memory_order_release);
      last_observed.store(stamp, std::memory_order_release);
      return false;
    }
    std::atomic<Stamp>& word = modifies(sides) ? last_modified : last_observed;
    const Stamp replaced = word.load(std::memory_order_relaxed);
    // Whoever sees this stamp must also see the changes of a fellow holder whose stamp it replaces.
    if constexpr (multi_copy_atomic) {
      word.store(stamp, std::memory_order_release);
    } else {
      word.exchange(stamp, std::memory_order_acq_rel);
    }
    return modifies(sides) && author_of(replaced) != author_of(stamp) && replaced != 0;
  }

  // Only a hint, for a call that may choose another location.
  [[nodiscard]] bool is_being_modified() const noexcept {
    return (state.load(std::memory_order_relaxed) & opponents(Sides::observes)) != 0;
  }

  [[nodiscard]] bool is_split() const noexcept {
    return (state.load(std::memory_order_acquire) & split) != 0;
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
  [[nodiscard]] bool unopposed(Sides sides) const noexcept { return key->unopposed(sides, held); }

  Location* key = nullptr;
  void* pending = nullptr;       // a Ref's newest uncommitted write
  Sides used = Sides::none;      // by any call: no conflicting commit may intervene
  Sides updating = Sides::none;  // by an update: held and stamped at commit
  Sides held = Sides::none;
  bool repeatable = false;
};

}  // namespace proust::PROUST_BUILD::detail
