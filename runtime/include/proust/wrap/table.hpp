// What the runtime expects of a table that proust-synth exported, and the errors when it does not fit.
//
// A table is a struct proust::tables::<name>, in a header that needs only the standard library and __int128.
// Names become distinct identifiers: `delete` is delete_, and `remove-min` is remove_min.
//   format, guarantee, locations     1; "transactional" or "pairwise"; M
//   model, model_hash                the model's name, and a digest of its state, invariant and methods
//   Mode, Method                     enumerations of rd, wr and up, and of the methods in order
//   methods[]                        the original name, arity, reads_state, and read_only_unless_modifying,
//                                    which is proved if true
//   rows                             a constexpr tuple of (method, mode, guard, location)
//   footprint<m>(s, visit, args...)  calls visit(Mode, std::size_t) for each location touched. One may come
//                                    twice, and its modes add up.
//
// `s` is what the look returned. It has a const member function for each of the header's `needs`: observers,
// hashes, declared constants and functions, and for a datatype is_<constructor>(x), <field>(x) and
// make_<constructor>(fields...). Their results, and the arguments, may have these types, and any other is a
// compile error:
//   Int         an integer or enumeration of up to 64 bits. If it is only compared and hashed, any type with
//               < and ==; all NaNs are then one value above the others.
//   Bool        bool, an integer, or what converts to bool implicitly, but no pointer or optional
//   bit-vector  an integer or enumeration, taken modulo 2^width, for a width of up to 64
//   String      anything that compares with std::string_view. A char pointer or array ends at the first zero,
//               null is empty, and a generic hash gets it as a std::string.
//   any other   any type, with == if a guard compares it. A pointer stands for its address.
// Your == must be an equivalence, < a total order, and a hash equal for equal values. Outside String, a guard
// refuses to compare a char pointer or a built-in array, since either the text or the address might be meant:
// pass std::string_view or const void*. It also refuses types that would mix signs, such as optional<int> and
// optional<unsigned>. Arithmetic is in 128 bits with Euclidean mod and div, and so equals SMT arithmetic.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <string_view>

#include "proust/core/location.hpp"

namespace proust::PROUST_BUILD {

template <class Table>
concept ConflictTable = requires {
  typename Table::Mode;
  typename Table::Method;
  { Table::format } -> std::convertible_to<int>;
  { Table::guarantee } -> std::convertible_to<std::string_view>;
  { Table::locations } -> std::convertible_to<std::size_t>;
  { Table::methods[0].read_only_unless_modifying } -> std::convertible_to<bool>;
};

// The opt-in for a table that is only proved `pairwise`. Transactions over it may not be serializable.
template <ConflictTable Table>
struct UnsafePairwise : Table {
  static constexpr bool pairwise_accepted = true;
};

// A method's name in the model, as a template argument.
template <std::size_t size>
struct MethodName {
  consteval MethodName(const char (&name)[size]) { std::copy_n(name, size, text); }
  [[nodiscard]] constexpr std::string_view view() const { return {text, size - 1}; }

  char text[size]{};
};

namespace detail {

// An element of methods[], for a table that was not exported.
struct MethodInfo {
  std::string_view name;
  std::size_t arity;
  bool reads_state;
  bool read_only_unless_modifying;
};

template <class Table>
consteval bool check_table() {
  static_assert(ConflictTable<Table>, "proust: this is not a table; make one with `proust-synth --emit cpp`");
  if constexpr (ConflictTable<Table>) {
    static_assert(Table::format == 1,
                  "proust: the table's format does not match this runtime; export it again");
    static_assert(Table::locations > 0, "proust: the table has no locations");
    static_assert(
        Table::guarantee == "transactional" || requires { Table::pairwise_accepted; },
        "proust: the table is only proved `pairwise`, which is too weak for transactions; synthesize it with "
        "`--guarantee transactional`, or accept wrong results with proust::UnsafePairwise<Table>");
  }
  return true;
}

template <class Table, MethodName name>
inline constexpr std::size_t method_index = [] {
  std::size_t index = 0;
  while (index < Table::methods.size() && Table::methods[index].name != name.view()) ++index;
  return index;
}();

template <class Table, MethodName name>
inline constexpr bool has_method = method_index<Table, name> < Table::methods.size();

template <class Table, MethodName name>
inline constexpr auto method_info = [] {
  static_assert(has_method<Table, name>,
                "proust: the table has no method of this name; it was made from another model");
  return Table::methods[has_method<Table, name> ? method_index<Table, name> : 0];
}();

template <class Mode>
constexpr Sides sides_of(Mode mode) {
  return mode == Mode::rd ? Sides::observes : mode == Mode::up ? Sides::modifies : Sides::both;
}

// Whether the method's rows need no observer that State lacks.
template <class Table, MethodName name, class State, class... Args>
inline constexpr bool offers_all_for =
    requires(const State& state, void (*row)(typename Table::Mode, std::size_t), const Args&... args) {
      Table::template footprint<static_cast<typename Table::Method>(method_index<Table, name>)>(state, row,
                                                                                                args...);
    };

// Calls visit(Sides, location) for each row of the method that applies in `state`.
template <class Table, MethodName name, class State, class Visit, class... Args>
PROUST_INLINE inline void visit_footprint(const State& state, Visit visit, const Args&... args) {
  constexpr bool arity_fits = method_info<Table, name>.arity == sizeof...(Args);
  static_assert(arity_fits,
                "proust: the table's method takes another number of arguments than the wrapper passes");
  if constexpr (has_method<Table, name> && arity_fits) {
    constexpr auto method = static_cast<typename Table::Method>(method_index<Table, name>);
    auto row = [&](typename Table::Mode mode, std::size_t location)
                   PROUST_INLINE { visit(sides_of(mode), location); };
    constexpr bool state_fits = requires { Table::template footprint<method>(state, row, args...); };
    static_assert(state_fits,
                  "proust: the table uses an observer or an argument that the wrapper does not offer");
    if constexpr (state_fits) Table::template footprint<method>(state, row, args...);
  }
}

}  // namespace detail
}  // namespace proust::PROUST_BUILD
