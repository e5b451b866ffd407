#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/transaction.hpp"
#include "proust/wrap/lanes.hpp"
#include "proust/wrap/policies.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

// A table's locations. A container may keep them beside its data, so that a call fetches one line and not
// two.
template <class Base, std::size_t count>
class Locations {
 public:
  explicit Locations(const Base& /*base*/) {}
  Location& operator[](std::size_t index) const noexcept { return hosts_[index].location; }

 private:
  struct alignas(32) Host {  // so that none straddles two lines
    Location location;
  };

  std::unique_ptr<Host[]> hosts_ = std::make_unique<Host[]>(count);
};

template <class Base, std::size_t count>
requires(Base::hosted_locations == count) class Locations<Base, count> {
 public:
  explicit Locations(const Base& base) : hosts_(base.location_hosts()) {}
  Location& operator[](std::size_t index) const noexcept { return hosts_[index].location; }

 private:
  decltype(std::declval<const Base&>().location_hosts()) hosts_;
};

// Turns a table's rows into claims. This is the only place where an object decides what conflicts.
template <class Table, class Base, LockPolicy Locking, UpdateStrategy Updates>
class AbstractLock {
 public:
  explicit AbstractLock(const Base& base) : locations_(base) {}

  // Repeats look() until the footprint of what it saw is claimed and was undisturbed, and returns what it
  // saw. Sets `update` unless the table proves the call read-only.
  template <MethodName name, class Look, class... Args>
  [[gnu::always_inline]] auto acquire(Transaction& tx, bool& update, Look look, const Args&... args) {
    if constexpr (hooks::simulated) {
      if (!hooks::keeps(Rule::reevaluate_footprint) || !hooks::keeps(Rule::check_after_look)) {
        return acquire_wrongly<name>(tx, update, look, args...);
      }
    }
    for (unsigned round = 0;; ++round) {
      hooks::step();
      auto seen = look();
      if (claim<name>(tx, update, seen, args...)) [[likely]]
        return seen;
      tx.claims.catch_up(round);
    }
  }

  [[nodiscard]] const Location& location(std::size_t index) const noexcept { return locations_[index]; }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    std::vector<LocationAborts> result;
    for (std::size_t index = 0; index < Table::locations; ++index) {
      std::uint32_t aborts = locations_[index].aborts.load(std::memory_order_relaxed);
      const Lanes::Split* split = lanes_.find(index);
      for (std::size_t i = 0; split != nullptr && i < split->count; ++i) {
        aborts += split->lanes[i].location.aborts.load(std::memory_order_relaxed);
      }
      if (aborts != 0) result.push_back({index, aborts});
    }
    return result;
  }

 private:
  template <MethodName name, class State, class... Args>
  [[gnu::always_inline]] bool claim(Transaction& tx, bool& update, const State& state, const Args&... args) {
    bool changes =
        !method_info<Table, name>.read_only_unless_modifying && hooks::keeps(Rule::log_every_update);
    std::size_t written = Table::locations;
    const auto survey = [&](Sides sides, std::size_t index) {
      changes = changes || modifies(sides);
      if (sides == Sides::both) written = index;
    };
    visit_footprint<Table, name>(state, survey, args...);
    update = changes;
    const bool visible = std::is_same_v<Locking, Pessimistic> ||
                         (std::is_same_v<Updates, Eager> && changes) || tx.manager.has_priority();
    bool admitted = true;
    const auto admit_row = [&](Sides sides, std::size_t index) __attribute__((always_inline)) {
      if (sides == Sides::both) {
        admitted &= admit<Sides::both>(tx, index, true, visible);
      } else if (index != written) {  // tables often have a weaker row for a location that another row writes
        admitted &= observes(sides) ? admit<Sides::observes>(tx, index, changes, visible)
                                    : admit_up(tx, index, visible);
      }
    };
    visit_footprint<Table, name>(state, admit_row, args...);
    return admitted;
  }

  template <Sides sides>
  [[gnu::always_inline]] bool admit(Transaction& tx, std::size_t index, bool update, bool visible) {
    Location& location = locations_[index];
    const bool admitted = update || visible ? admit_fully<sides>(tx, location, update, visible)
                                            : tx.claims.admit_reader(location);
    if (!admitted) [[unlikely]]
      return false;
    return (location.state.load(std::memory_order_acquire) & Location::split) == 0 ||
           observe_lanes(tx, index, update, visible);
  }

  // Out of line where the common case is an invisible reader.
  template <Sides sides>
  [[gnu::always_inline]] static bool admit_fully(Transaction& tx, Location& location, bool update,
                                                 bool visible) {
    if constexpr (sides == Sides::observes) return admit_observer(tx, location, update, visible);
    return tx.claims.admit(tx.claims.access(location), sides, update, visible);
  }

  [[gnu::noinline]] static bool admit_observer(Transaction& tx, Location& location, bool update,
                                               bool visible) {
    return tx.claims.admit(tx.claims.access(location), Sides::observes, update, visible);
  }

  [[gnu::noinline]] bool observe_lanes(Transaction& tx, std::size_t index, bool update, bool visible) {
    const Lanes::Split& split = *lanes_.find(index);
    bool admitted = true;
    for (std::size_t i = 0; i < split.count; ++i) {
      Location& lane = split.lanes[i].location;
      admitted &=
          update || visible ? admit_observer(tx, lane, update, visible) : tx.claims.admit_reader(lane);
    }
    return admitted;
  }

  [[gnu::always_inline]] bool admit_up(Transaction& tx, std::size_t index, bool visible) {
    Location* location = &locations_[index];
    if (const Lanes::Split* split = lanes_.find(index)) {
      location = &split->lanes[tx.claims.horizon().self() & (split->count - 1)].location;
    } else if (tx.claims.hot_spot().take_if_winner(*location)) [[unlikely]] {
      split_unless_observed(tx, index);
    }
    return tx.claims.admit(tx.claims.access(*location), Sides::modifies, true, visible);
  }

  // An attempt that has observed the location would abort itself by splitting it.
  [[gnu::noinline]] void split_unless_observed(Transaction& tx, std::size_t index) {
    tx.claims.index_recent_reads();
    if (!observes(tx.claims.access(locations_[index]).used)) lanes_.try_split(locations_[index], index);
  }

  // Exists only in an instrumented build: claims first and looks afterwards, as a careless wrapper would.
  template <MethodName name, class Look, class... Args>
  auto acquire_wrongly(Transaction& tx, bool& update, Look look, const Args&... args) {
    const auto first = look();
    unsigned round = 0;
    if (hooks::keeps(Rule::reevaluate_footprint)) {
      while (!claim<name>(tx, update, look(), args...)) tx.claims.catch_up(round++);
      hooks::step();
      return look();
    }
    for (;; tx.claims.catch_up(round++)) {
      hooks::step();
      auto seen = look();
      if (claim<name>(tx, update, first, args...)) return seen;
    }
  }

  Locations<Base, Table::locations> locations_;
  Lanes lanes_;
};

}  // namespace proust::PROUST_BUILD::detail
