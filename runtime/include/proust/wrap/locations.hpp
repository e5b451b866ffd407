// Where an object keeps the locations of its table.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>

#include "proust/core/transaction.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

// A container may keep the locations beside its data, so that a call fetches one line and not two.
template <class Base, std::size_t count>
concept HostsLocations = Base::hosted_locations == count;

template <class Base, std::size_t count>
class LocationArray {
 public:
  explicit LocationArray(const Base& /*base*/) {}
  Location& operator[](std::size_t index) const noexcept { return hosts_[index].location; }

 private:
  struct alignas(32) Host {  // so that none straddles two lines
    Location location;
  };

  std::unique_ptr<Host[]> hosts_ = std::make_unique<Host[]>(count);
};

template <class Base, std::size_t count>
  requires HostsLocations<Base, count>
class LocationArray<Base, count> {
 public:
  explicit LocationArray(const Base& base) : hosts_(base.location_hosts()) {}
  Location& operator[](std::size_t index) const noexcept { return hosts_[index].location; }

 private:
  decltype(std::declval<const Base&>().location_hosts()) hosts_;
};

// The locations of one object, by index. These are exactly the table's. An object that has another number of
// them gives Object a marked table, and specializes this for the mark. A specialization may also have:
//   prepare(tx)           runs at the start of each call
//   locate(index, seen)   operator[], for a location that the look has come across
//   may_split(index)      false for a location that is not worth lanes
template <class Table, class Base>
class Locations : public LocationArray<Base, Table::locations> {
 public:
  using LocationArray<Base, Table::locations>::LocationArray;

  // Calls visitor(Sides, index) for the call's footprint. It may be asked more than once.
  template <MethodName name, class State, class Visit, class... Args>
  PROUST_INLINE static void visit(const State& state, Visit visitor, const Args&... args) {
    visit_footprint<Table, name>(state, visitor, args...);
  }

  [[nodiscard]] static std::size_t size() noexcept { return Table::locations; }

  // The table's location under which the aborts at an index are reported.
  [[nodiscard]] static std::size_t in_table(std::size_t index) noexcept { return index; }
};

}  // namespace proust::PROUST_BUILD::detail
