// From the table of the model `sorted` to the locations of marks.
//
// The table is proved for every hash of entries. Two calls name at most six entries, so for any marks there
// is a hash that puts two of those on one stripe exactly if they have the same mark. The table's rows are
// therefore just as sound with a location for each mark. To learn which entry a row names, it is given a hash
// that tells.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/objects/ordered/marks.hpp"
#include "proust/wrap/locations.hpp"

namespace proust::PROUST_BUILD::detail {

// Stands for a key or a point among a call's arguments. The table asks only for the entries next to it.
struct OpaqueKey {};

// The model's observers, for one call. Two roles are equal exactly if they are the same entry.
struct Neighbours {
  enum class Role : std::uint8_t { at, above, made };

  static constexpr Role after(OpaqueKey /*point*/) noexcept { return Role::at; }
  static constexpr Role at(OpaqueKey /*key*/) noexcept { return Role::at; }
  static constexpr Role made(OpaqueKey /*key*/) noexcept { return Role::made; }
  [[nodiscard]] constexpr Role above(OpaqueKey /*key*/) const noexcept {
    return present ? Role::above : Role::at;
  }
  [[nodiscard]] constexpr bool has(OpaqueKey /*key*/) const noexcept { return present; }
  static constexpr unsigned hash(Role role) noexcept { return static_cast<unsigned>(role); }

  Mark found = no_entry;      // the first entry that is not below the key
  Mark successor = no_entry;  // for a removal that finds the key
  Mark created = no_entry;    // for a put
  bool present = false;
};

// A look downwards, for the entry before `found`. That is two calls of `next`, at the points on both sides of
// the entry. The upper one alone conflicts with any call that puts another entry in its place, since such a
// call changes the footprint of some point in the gap. So the lower one is needed only for the entry's value.
struct Gap : Neighbours {
  Mark value_of = no_entry;
};

// Marks a table of that model, over a base that has marks(). Only the locations in use exist.
template <class Table>
struct ByMark : Table {
  static constexpr std::size_t locations = Marks::most_locations;
};

template <class Table, class Base>
class Locations<ByMark<Table>, Base> {
 public:
  explicit Locations(const Base& base) : marks_(base.marks()) {
    static_assert(
        fits<Table::Method::next>(1) && fits<Table::Method::put>(0b101) && fits<Table::Method::remove>(0b011),
        "proust: an ordered object needs a table with one fixed location and one region of stripes");
  }

  PROUST_INLINE Location& operator[](std::size_t index) const noexcept { return marks_.location(index); }
  static void prepare(Transaction& /*tx*/) noexcept {}

  template <MethodName name, class Visit>
  PROUST_INLINE static void visit(const Neighbours& state, Visit visitor, OpaqueKey key) {
    std::array<Sides, 4> rows{};  // for the size, and then for each role
    const auto row = [&](Sides sides, std::size_t index) PROUST_INLINE { rows[index] = rows[index] | sides; };
    visit_footprint<Table, name>(state, row, key);
    if (state.created == state.found) rows[1] = rows[1] | std::exchange(rows[3], Sides::none);
    if (rows[1] != Sides::none) visitor(rows[1], 1 + std::size_t{state.found});
    if (rows[2] != Sides::none) visitor(rows[2], 1 + std::size_t{state.successor});
    if (rows[3] != Sides::none) visitor(rows[3], 1 + std::size_t{state.created});
    if (rows[0] != Sides::none) visitor(rows[0], 0);
  }

  template <MethodName name, class Visit>
  PROUST_INLINE static void visit(const Gap& gap, Visit visitor, OpaqueKey point) {
    visit<name>(Neighbours{gap.found}, visitor, point);
    if (gap.value_of != no_entry) visit<name>(Neighbours{gap.value_of}, visitor, point);
  }

  template <MethodName name, class State, class Visit>
  static void visit(const State& state, Visit visitor) {
    visit_footprint<Table, name>(state, visitor);
  }

  [[nodiscard]] std::size_t size() const noexcept { return marks_.locations(); }
  [[nodiscard]] static std::size_t in_table(std::size_t index) noexcept { return index; }

  template <class Visit>
  void for_each_stretch(Visit visitor) const {
    marks_.for_each_stretch(visitor);
  }

 private:
  // Whether the method's rows name only location 0 and the roles that its look finds, given as bits.
  template <typename Table::Method method>
  static consteval bool fits(unsigned roles) {
    bool known = true;
    const auto row = [&](auto /*mode*/, std::size_t index) {
      known = known && (index == 0 || (index <= 3 && (roles >> (index - 1) & 1U) != 0));
    };
    for (const bool present : {false, true})
      Table::template footprint<method>(Neighbours{.present = present}, row, OpaqueKey{});
    return known;
  }

  const Marks& marks_;
};

}  // namespace proust::PROUST_BUILD::detail
