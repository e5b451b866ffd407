#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/transaction.hpp"
#include "proust/wrap/key_arguments.hpp"
#include "proust/wrap/key_notes.hpp"
#include "proust/wrap/lanes.hpp"
#include "proust/wrap/locations.hpp"
#include "proust/wrap/policies.hpp"
#include "proust/wrap/shield.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

// Turns a table's rows into claims. This is the only place where an object decides what conflicts.
template <class Table, class Base, LockPolicy Locking, UpdateStrategy Updates, bool compares>
class AbstractLock {
 public:
  explicit AbstractLock(const Base& base) : locations_(base), base_(base) {}

  // Repeats look(tx) until the footprint of what it saw is claimed and was undisturbed, and returns what it
  // saw. Sets `update` unless the table proves the call read-only.
  template <MethodName name, bool kept = compares, class Look, class... Args>
  PROUST_INLINE auto acquire(Transaction& first, bool& update, Look look, const Args&... args) {
    constexpr bool adapts = kept == compares && requires { locations_.prepare(first); };
    if constexpr (adapts) locations_.prepare(first);
    PROUST_SEAM(
        acquire, first, [&] { return look(first); },
        [&](const auto& seen) { return claim<name, kept>(first, update, seen, args...); });
    unsigned round = 0;
    for (Transaction* tx = &first;; tx = opaque(tx)) {
      hooks::step();
      auto seen = look(*tx);
      if (claim<name, kept>(*tx, update, seen, args...)) [[likely]]
        return seen;
      tx->catch_up(round++);
      if constexpr (adapts) locations_.note_refusal(*tx);
    }
  }

  // Tells the open ConflictLogs, if any, of a call whose look returns a State. Small arguments go by value,
  // so that the caller's can stay in registers.
  template <MethodName name, class State, class... Args>
  PROUST_INLINE void describe(Txn& txn, const void* object, const Args&... args) const {
    describe_slowly<name, State, Args...>(txn, object, args...);
  }

  // Tells them that the call under way uses this location whatever its keys are.
  [[gnu::cold, gnu::noinline]] void note_keyless(Notes& notes, std::size_t index) const noexcept {
    if (index >= locations_.size()) return;
    notes.note_keyless(locations_[index]);
    if (const Lanes::Split* split = lanes_.find(index)) {
      for (const Location* lane : split->all()) notes.note_keyless(*lane);
    }
  }

  template <class Visit>
  void for_each_location(Visit visit) const {
    for (std::size_t index = 0; index < locations_.size(); ++index) visit(locations_[index]);
    lanes_.for_each_lane(visit);
  }

  [[nodiscard]] const Location& location(std::size_t index) const noexcept { return locations_[index]; }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    std::map<std::size_t, std::uint32_t> sums;
    const auto count = [&](std::size_t index, const Location& location) {
      if (const std::uint32_t aborts = location.aborts.load(std::memory_order_relaxed))
        sums[locations_.in_table(index)] += aborts;
    };
    for (std::size_t index = 0; index < locations_.size(); ++index) {
      count(index, locations_[index]);
      if (const Lanes::Split* split = lanes_.find(index)) {
        for (const Location* lane : split->all()) count(index, *lane);
      }
    }
    std::vector<LocationAborts> result;
    result.reserve(sums.size());
    for (const auto& [location, aborts] : sums) result.push_back({location, aborts});
    return result;
  }

 private:
  template <MethodName name, class State, class... Args>
  [[gnu::cold, gnu::noinline]] void describe_slowly(Txn& txn, const void* object,
                                                    Cheaply<Args>... args) const {
    std::string_view model;
    if constexpr (requires { model = Table::model; }) model = Table::model;
    [[maybe_unused]] Notes* const notes = internals(txn).scribe.note_call(object, model, name.view());
    if constexpr (sizeof...(Args) != 0) {
      if (notes == nullptr) return;
      constexpr KeyArguments found = key_arguments<Table, name, State, Args...>();
      notes->call().doubtful = found.doubtful;
      notes->call().scans = found.scans;
      for (std::size_t i = 0; i < found.fixed_count; ++i) note_keyless(*notes, found.fixed[i]);
      const Shield shield(txn);  // a key may be a view of what another object has lent
      detail::add_arguments<found.keys>(notes->call(), base_, args...);
    }
  }

  // The rows that modify come first. They tell whether the call is an update, and a holder that observed
  // first could deadlock with another like it.
  template <MethodName name, bool kept, class State, class... Args>
  PROUST_INLINE bool claim(Transaction& tx, bool& update, const State& state, const Args&... args) {
    const bool idle = is_idle(state);
    bool admitted = true;
    std::size_t written = ~std::size_t{0};
    update = !method_info<Table, name>.read_only_unless_modifying && PROUST_RULE(log_every_update);
    const auto modifying = [&](Sides sides, std::size_t index) PROUST_INLINE {
      if (!modifies(sides)) return;
      update = true;
      if (sides == Sides::both) {
        written = index;
        admitted &= observe<Sides::both, kept>(tx, locate(index, state), index, !idle);
      } else {
        admitted &= admit<Sides::modifies, kept>(tx, own_lane(tx, index), !idle);
      }
    };
    const auto observing = [&](Sides sides, std::size_t index) PROUST_INLINE {
      if (sides == Sides::observes && index != written)
        admitted &= observe<Sides::observes, kept>(tx, locate(index, state), index, update);
    };
    locations_.template visit<name>(state, modifying, args...);
    // It may be idle only because of a commuting commit that is beyond the horizon.
    if (idle && std::exchange(update, false)) tx.claims.commit_as_update();
    locations_.template visit<name>(state, observing, args...);
    return admitted;
  }

  template <class State>
  PROUST_INLINE static bool is_idle([[maybe_unused]] const State& state) noexcept {
    if constexpr (std::is_base_of_v<MayBeIdle, State>) return state.MayBeIdle::idle;
    return false;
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

  // Whoever observes a location also observes its lanes.
  template <Sides sides, bool kept>
  PROUST_INLINE bool observe(Transaction& tx, Location& location, std::size_t index, bool update) {
    if (!admit<sides, kept>(tx, location, update)) [[unlikely]]
      return false;
    return !may_split(index) || !location.is_split() || observe_lanes<kept>(tx, index, update);
  }

  template <bool kept>
  [[gnu::noinline]] bool observe_lanes(Transaction& tx, std::size_t index, bool update) {
    bool admitted = true;
    for (Location* lane : lanes_.find(index)->all())
      admitted &= admit<Sides::observes, kept>(tx, *lane, update);
    return admitted;
  }

  // Where this thread modifies the location in mode `up`.
  PROUST_INLINE Location& own_lane(Transaction& tx, std::size_t index) {
    if (const Lanes::Split* split = lanes_.find(index)) return split->of(tx.claims.horizon().self());
    Location& location = locations_[index];
    if (may_split(index) && tx.claims.hot_spot().take_if_winner(location)) [[unlikely]]
      split_unless_observed(tx, index);
    return location;
  }

  // An attempt that has observed the location would abort itself by splitting it.
  [[gnu::noinline]] void split_unless_observed(Transaction& tx, std::size_t index) {
    tx.claims.index_recent();
    const Access* own = tx.claims.accesses().find(&locations_[index]);
    if (own == nullptr || !observes(own->used)) lanes_.try_split(tx.commons, locations_[index], index, base_);
  }

  template <Sides sides, bool kept>
  PROUST_INLINE static bool admit(Transaction& tx, Location& location, bool update) {
    constexpr bool pessimistic = std::is_same_v<Locking, Pessimistic>;
    PROUST_SEAM(claim, tx);
    if (sides == Sides::observes && !pessimistic && !kept && !update) return tx.claims.admit_reader(location);
    const bool visible = pessimistic || (std::is_same_v<Updates, Eager> && update);
    if (sides == Sides::both && update && !visible && !kept) return tx.claims.admit_writer(location);
    return tx.claims.admit(location, {sides, update, visible, kept}) != nullptr;
  }

  Locations<Table, Base> locations_;
  Lanes lanes_;
  const Base& base_;
};

}  // namespace proust::PROUST_BUILD::detail
