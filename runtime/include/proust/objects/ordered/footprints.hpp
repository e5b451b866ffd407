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
#include "proust/wrap/key_notes.hpp"
#include "proust/wrap/locations.hpp"

namespace proust::PROUST_BUILD::detail {

// Stands for a key or a point among a call's arguments. The table asks only for the entries next to it.
struct OpaqueKey {};

// An OpaqueKey that tells a ConflictLog what kind of call it is in.
struct AtPoint : SelfDescribing {
  explicit AtPoint(const char* kind) noexcept : method(kind) {}
  operator OpaqueKey() const noexcept { return {}; }
  void describe(CallNote& call) const noexcept { call.method = Text<31>(method); }

  const char* method;
};

// The same for a call on one key. Under a `natural` order, keys are equivalent only if they are equal.
template <class Key, bool natural>
struct AtKey : SelfDescribing {
  explicit AtKey(const Key& sought) noexcept : key(sought) {}
  operator OpaqueKey() const noexcept { return {}; }
  void describe(CallNote& call) const {
    if (call.method.view() == "next") call.method = Text<31>("find");
    detail::add_key(call, key, natural);
  }

  Cheaply<Key> key;
};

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
  Mark successor = no_entry;  // of a key that is present, if the call's rows name it
  Mark created = no_entry;    // for a put of a key that is absent; one that is present keeps its mark
  bool present = false;
  bool same_gap = false;  // the attempt has just put another key there, so only `created` is new to it
};

// A look downwards, for the entry before `found`. That is two calls of `next`, at the points on both sides of
// the entry. The upper one alone conflicts with any call that removes the entry or puts another above it, as
// docs/internals/guarantees.md shows. So the lower one is needed only for the entry's value.
struct Gap : Neighbours {
  Mark value_of = no_entry;
};

// What a table's rows name, found at compile time.
template <class Table>
class RolesIn {
  using Method = typename Table::Method;

 public:
  template <Method method>
  static consteval bool names(Neighbours::Role role) {
    return (named<method>(0, true, OpaqueKey{}) >> Neighbours::hash(role) & 1U) != 0;
  }

  // Whether each location but 0 tells a role. A second fixed one does not, nor does one of too few stripes.
  static consteval bool are_clear() {
    return follow_hash<Method::next>() && follow_hash<Method::put>() && follow_hash<Method::remove>() &&
           named<Method::next>(0, false, OpaqueKey{}) <= 1 && named<Method::size>(0, false) == 0;
  }

 private:
  static constexpr unsigned roles = 3;
  static constexpr unsigned no_role = 1U << roles;

  struct Turned : Neighbours {
    [[nodiscard]] constexpr unsigned hash(Role role) const noexcept {
      return (Neighbours::hash(role) + turn) % roles;
    }

    unsigned turn;
  };

  // A bit for each role that the rows seem to name, under one of three hashes.
  template <Method method>
  static constexpr unsigned named(unsigned turn, bool present, auto... key) {
    unsigned bits = 0;
    const auto row = [&](auto /*mode*/, std::size_t index) {
      if (index != 0) bits |= index > roles ? no_role : 1U << (index - 1 + roles - turn) % roles;
    };
    Table::template footprint<method>(Turned{{.present = present}, turn}, row, key...);
    return bits;
  }

  template <Method method>
  static constexpr bool follow_hash() {
    for (const bool present : {false, true}) {
      const unsigned bits = named<method>(0, present, OpaqueKey{});
      for (unsigned turn = 1; turn < roles; ++turn) {
        if (bits >= no_role || named<method>(turn, present, OpaqueKey{}) != bits) return false;
      }
    }
    return true;
  }
};

// Marks a table of that model, over a base that has marks(). Only the locations in use exist.
template <class Table>
struct ByMark : Table {
  static constexpr std::size_t locations = Marks::most_locations;
  static constexpr bool has_opaque_keys = true;
};

template <class Table, class Base>
class Locations<ByMark<Table>, Base> {
 public:
  explicit Locations(const Base& base) : marks_(base.marks()) {
    static_assert(
        RolesIn<Table>::are_clear(),
        "proust: an ordered object needs a table with one fixed location and one region of stripes, "
        "of which there are at least three");
  }

  PROUST_INLINE Location& operator[](std::size_t index) const noexcept { return marks_.location(index); }

  // Only the size is modified by many at once.
  static constexpr bool may_split(std::size_t index) noexcept { return index == 0; }

  template <MethodName name, class Visit>
  PROUST_INLINE static void visit(const Neighbours& state, Visit visitor, OpaqueKey key) {
    state.present ? visit_rows<name, true>(state, visitor, key)
                  : visit_rows<name, false>(state, visitor, key);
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

 private:
  // Given `present`, the compiler knows all sides.
  template <MethodName name, bool present, class Visit>
  PROUST_INLINE static void visit_rows(const Neighbours& state, Visit& visitor, OpaqueKey key) {
    std::array<Sides, 4> rows{};  // for the size, and then for each role
    const auto row = [&](Sides sides, std::size_t index) PROUST_INLINE { rows[index] = rows[index] | sides; };
    visit_footprint<Table, name>(Neighbours{.present = present}, row, key);
    if (present) rows[1] = rows[1] | std::exchange(rows[3], Sides::none);
    if (!present && state.same_gap && modifies(rows[3]))
      return visitor(rows[3], 1 + std::size_t{state.created});
    if (rows[1] != Sides::none) visitor(rows[1], 1 + std::size_t{state.found});
    if (rows[2] != Sides::none) visitor(rows[2], 1 + std::size_t{state.successor});
    if (rows[3] != Sides::none) visitor(rows[3], 1 + std::size_t{state.created});
    if (rows[0] != Sides::none) visitor(rows[0], 0);
  }

  const Marks& marks_;
};

}  // namespace proust::PROUST_BUILD::detail
