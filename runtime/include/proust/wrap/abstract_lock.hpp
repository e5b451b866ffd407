#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/transaction.hpp"
#include "proust/wrap/lanes.hpp"
#include "proust/wrap/locations.hpp"
#include "proust/wrap/policies.hpp"
#include "proust/wrap/small_footprint.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

// Turns a table's rows into claims. This is the only place where an object decides what conflicts.
template <class Table, class Base, LockPolicy Locking, UpdateStrategy Updates, bool compares>
class AbstractLock {
 public:
  explicit AbstractLock(const Base& base) : locations_(base), base_(base) {}

  // Repeats look() until the footprint of what it saw is claimed and was undisturbed, and returns what it
  // saw. Sets `update` unless the table proves the call read-only.
  template <MethodName name, bool kept = compares, class Look, class... Args>
  PROUST_INLINE auto acquire(Transaction& tx, bool& update, Look look, const Args&... args) {
    if constexpr (kept == compares) locations_.prepare(tx);
    PROUST_SEAM(acquire, tx, look,
                [&](const auto& seen) { return claim<name, kept>(tx, update, seen, args...); });
    for (unsigned round = 0;; ++round) {
      hooks::step();
      auto seen = look();
      if (claim<name, kept>(tx, update, seen, args...)) [[likely]]
        return seen;
      tx.catch_up(round);
    }
  }

  // acquire() for a call that does not look. Returns whether it is an update. With no arguments its footprint
  // is constant, and it has seen nothing that could be stale, so a repeat has nothing to claim or check.
  template <MethodName name, class Unseen, class... Args>
  PROUST_INLINE bool acquire_unseen(Transaction& tx, const Unseen& unseen, const Args&... args) {
    constexpr bool constant = sizeof...(Args) == 0;
    const Transaction::CallKind kind{this, method_index<Table, name>};
    if (constant && tx.last_constant_update == kind) return true;
    bool update = false;
    acquire<name>(tx, update, [&] { return unseen; }, args...);
    if (constant && update) tx.last_constant_update = kind;
    return update;
  }

  // The object is being destroyed. O(M).
  void forget(Transaction& tx) const noexcept {
    if (tx.last_constant_update.object == this) tx.last_constant_update = {};
    locations_.for_each_stretch(
        [&](const Location& first, const Location& last) { tx.claims.forget_reads(first, last); });
    lanes_.for_each_lane([&](Location& lane) { tx.claims.forget_reads(lane, lane); });
    for_each_location([&](Location& location) { tx.claims.forget(location); });
  }

  template <class Visit>
  void for_each_location(Visit visit) const {
    for (std::size_t index = 0; index < locations_.size(); ++index) visit(locations_[index]);
    lanes_.for_each_lane(visit);
  }

  [[nodiscard]] const Location& location(std::size_t index) const noexcept { return locations_[index]; }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    std::vector<std::uint32_t> aborts(Table::locations);
    for (std::size_t index = 0; index < locations_.size(); ++index) {
      std::uint32_t& sum = aborts[locations_.in_table(index)];
      sum += locations_[index].aborts.load(std::memory_order_relaxed);
      if (const Lanes::Split* split = lanes_.find(index)) {
        for (const Location* lane : split->all()) sum += lane->aborts.load(std::memory_order_relaxed);
      }
    }
    std::vector<LocationAborts> result;
    for (std::size_t index = 0; index < aborts.size(); ++index) {
      if (aborts[index] != 0) result.push_back({index, aborts[index]});
    }
    return result;
  }

 private:
  template <MethodName name, bool kept, class State, class... Args>
  PROUST_INLINE bool claim(Transaction& tx, bool& update, const State& state, const Args&... args) {
    SmallFootprint small;
    locations_.template visit<name>(
        state, [&small](Sides sides, std::size_t index) PROUST_INLINE { small.add(sides, index); }, args...);
    update = small.modifies() ||
             (!method_info<Table, name>.read_only_unless_modifying && PROUST_RULE(log_every_update));
    PROUST_SEAM(claim, tx);
    const bool visible = std::is_same_v<Locking, Pessimistic> || (std::is_same_v<Updates, Eager> && update) ||
                         tx.claims.holds_everything();
    bool admitted = true;
    if (small.overflowed) {
      locations_.template visit<name>(state, RowByRow<kept>{*this, tx, update, visible, admitted}, args...);
      return admitted;
    }
    const auto write = [&](std::size_t index) PROUST_INLINE {
      if (index != SmallFootprint::none)
        admitted &= admit<Sides::both, kept>(tx, locate(index, state), index, true, visible);
    };
    const auto observe = [&](std::size_t index) PROUST_INLINE {
      if (index != SmallFootprint::none && !small.written.has(index))
        admitted &= admit<Sides::observes, kept>(tx, locate(index, state), index, update, visible);
    };
    const auto modify = [&](std::size_t index) PROUST_INLINE {
      if (index != SmallFootprint::none && !small.written.has(index))
        admitted &= admit_up<kept>(tx, index, visible);
    };
    write(small.written.first);
    write(small.written.second);
    observe(small.observed.first);
    observe(small.observed.second);
    modify(small.modified.first);
    modify(small.modified.second);
    return admitted;
  }

  // The look may have come across the location already.
  template <class State>
  PROUST_INLINE Location& locate(std::size_t index, [[maybe_unused]] const State& state) const noexcept {
    if constexpr (requires { locations_.locate(index, state); }) return locations_.locate(index, state);
    return locations_[index];
  }

  PROUST_INLINE static bool may_split([[maybe_unused]] std::size_t index) noexcept {
    if constexpr (requires { Locations<Table, Base>::may_split(index); })
      return Locations<Table, Base>::may_split(index);
    return true;
  }

  template <bool kept>
  struct RowByRow {
    [[gnu::noinline]] void operator()(Sides sides, std::size_t index) const {
      Location& location = lock.locations_[index];
      admitted &=
          sides == Sides::both ? lock.template admit<Sides::both, kept>(tx, location, index, true, visible)
          : observes(sides) ? lock.template admit<Sides::observes, kept>(tx, location, index, update, visible)
                            : lock.template admit_up<kept>(tx, index, visible);
    }

    AbstractLock& lock;
    Transaction& tx;
    bool update;
    bool visible;
    bool& admitted;
  };

  template <Sides sides, bool kept>
  PROUST_INLINE bool admit(Transaction& tx, Location& location, std::size_t index, bool update,
                           bool visible) {
    const bool admitted = update || visible || kept ? admit_fully<sides, kept>(tx, location, update, visible)
                                                    : tx.claims.admit_reader(location);
    if (!admitted) [[unlikely]]
      return false;
    return !may_split(index) || !location.is_split() || observe_lanes<kept>(tx, index, update, visible);
  }

  template <bool kept>
  PROUST_INLINE static Access& access(Transaction& tx, Location& location) {
    return kept ? tx.claims.repeatable_access(location) : tx.claims.final_access(location);
  }

  // Out of line where the common case is an invisible reader.
  template <Sides sides, bool kept>
  PROUST_INLINE static bool admit_fully(Transaction& tx, Location& location, bool update, bool visible) {
    if constexpr (sides == Sides::observes && !kept)
      return admit_observer<kept>(tx, location, update, visible);
    return tx.claims.admit(access<kept>(tx, location), sides, update, visible);
  }

  template <bool kept>
  [[gnu::noinline]] static bool admit_observer(Transaction& tx, Location& location, bool update,
                                               bool visible) {
    return tx.claims.admit(access<kept>(tx, location), Sides::observes, update, visible);
  }

  template <bool kept>
  [[gnu::noinline]] bool observe_lanes(Transaction& tx, std::size_t index, bool update, bool visible) {
    bool admitted = true;
    for (Location* lane : lanes_.find(index)->all()) {
      admitted &= update || visible || kept ? admit_observer<kept>(tx, *lane, update, visible)
                                            : tx.claims.admit_reader(*lane);
    }
    return admitted;
  }

  template <bool kept>
  PROUST_INLINE bool admit_up(Transaction& tx, std::size_t index, bool visible) {
    Location* location = &locations_[index];
    if (const Lanes::Split* split = lanes_.find(index)) {
      location = &split->of(tx.claims.horizon().self());
    } else if (may_split(index) && tx.claims.hot_spot().take_if_winner(*location)) [[unlikely]] {
      split_unless_observed(tx, index);
    }
    return tx.claims.admit(access<kept>(tx, *location), Sides::modifies, true, visible);
  }

  // An attempt that has observed the location would abort itself by splitting it.
  [[gnu::noinline]] void split_unless_observed(Transaction& tx, std::size_t index) {
    tx.claims.index_recent_reads();
    if (!observes(tx.claims.access(locations_[index]).used))
      lanes_.try_split(tx.commons, locations_[index], index, base_);
  }

  Locations<Table, Base> locations_;
  Lanes lanes_;
  const Base& base_;
};

}  // namespace proust::PROUST_BUILD::detail
