// Which arguments of a call are its keys: those from which its table computes a location. The compiler finds
// out. With an argument withheld, a row's location is a constant exactly if the row does not need it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>

#include "proust/wrap/key_notes.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

struct KeyArguments {
  std::uint32_t keys = 0;  // a bit for each argument
  bool doubtful = false;   // a location depends on the state, or on a function that is not called `hash`
  bool scans = false;
  std::array<std::size_t, 8> fixed{};  // the locations that depend on nothing
  std::size_t fixed_count = 0;
};

// Of all observers, only `hash` gives a constant, and only for arguments that are not withheld.
template <class State>
struct HashOnly : State {
  template <class... Parts, class Real = State,
            class Result = decltype(std::declval<const Real&>().hash(
                std::declval<const std::remove_reference_t<Parts>&>()...))>
  static constexpr Result hash(Parts&&... /*parts*/) {
    if constexpr (std::is_integral_v<Result> && sizeof...(Parts) != 0 &&
                  (std::is_const_v<std::remove_reference_t<Parts>> && ...)) {
      return 1;
    } else {
      __builtin_unreachable();
    }
  }
};

template <class State>
using UnknownState =
    std::conditional_t<std::is_class_v<State> && !std::is_final_v<State>, HashOnly<State>, State>;

// Room for a T, in which only a number that is not withheld has a value. What is withheld is not const.
template <class T, bool withheld>
class StandIn {
 public:
  constexpr StandIn() {
    if constexpr (!withheld && (std::is_integral_v<T> || std::is_enum_v<T>)) std::construct_at(room_, T{});
  }
  StandIn(const StandIn&) = delete;
  StandIn& operator=(const StandIn&) = delete;
  constexpr ~StandIn() { std::allocator<T>().deallocate(room_, 1); }

  [[nodiscard]] constexpr std::conditional_t<withheld, T, const T>& get() const { return *room_; }

 private:
  T* room_ = std::allocator<T>().allocate(1);
};

template <class Table, MethodName name, class State, class... Args>
class KeyFinder {
 public:
  static consteval KeyArguments find() {
    KeyArguments found;
    if constexpr (!can_probe()) {
      found.doubtful = true;
    } else {
      [&]<std::size_t... row>(std::index_sequence<row...>) {
        if constexpr ((names_its_method<RowAt<row>> && ...)) {
          (examine<row>(found, std::index_sequence_for<Args...>()), ...);
        } else {
          found.doubtful = true;
        }
      }(std::make_index_sequence<std::tuple_size_v<std::remove_cvref_t<decltype(Table::rows)>>>());
    }
    if (found.doubtful) found.keys = all;
    return found;
  }

 private:
  static constexpr std::uint32_t all = ~std::uint32_t{0};

  template <class Own>
  using RowsOf = std::remove_cvref_t<decltype(*&Own::rows)>;

  // Stands for the first base of an aggregate, and converts without throwing if the heir's rows fit.
  template <class Heir>
  struct FirstBase {
    template <class Base>
    static consteval bool fits() {
      if constexpr (requires { requires ConflictTable<Base> && std::is_object_v<RowsOf<Base>>; })
        return !std::is_same_v<RowsOf<Heir>, RowsOf<Base>> || rows_fit<Base>();
      return false;
    }

    template <class Base>
      requires(std::is_base_of_v<Base, Heir> && !std::is_same_v<Base, Heir>)
    explicit(false) operator Base() const noexcept(fits<Base>());
  };

  // Whether the rows compile for this State. Only the footprint of the class that has them can tell, since
  // an heir may replace that and ignore them.
  template <class Own>
  static constexpr bool rows_fit() {
    constexpr bool accepts = std::is_aggregate_v<Own> && offers_all_for<Own, name, State, Args...>;
    if constexpr (accepts && requires { Own{FirstBase<Own>()}; }) return noexcept(Own{FirstBase<Own>()});
    return accepts;
  }

  static consteval bool can_probe() {
    if constexpr (requires { std::tuple_size<RowsOf<Table>>::value; } && sizeof...(Args) <= 32 &&
                  ((is_readable<Args> && !std::is_array_v<Args>) && ...))
      return rows_fit<Table>();
    return false;
  }

  template <std::size_t row, std::uint32_t withheld>
  static constexpr std::size_t location() {
    return []<std::size_t... i>(std::index_sequence<i...>) {
      return static_cast<std::size_t>(std::get<row>(Table::rows)
                                          .location(std::as_const(StandIn<UnknownState<State>, true>().get()),
                                                    StandIn<Args, (withheld >> i & 1U) != 0>().get()...));
    }(std::index_sequence_for<Args...>());
  }

  template <std::size_t row, std::uint32_t withheld>
  static constexpr bool is_constant =
      requires { typename std::integral_constant<std::size_t, location<row, withheld>()>; };

  template <std::size_t row, class Own = Table>
  using RowAt = std::remove_cvref_t<decltype(std::get<row>(Own::rows))>;

  // A table that was not exported may have rows of any shape.
  template <class Row>
  static constexpr bool names_its_method = requires { static_cast<std::size_t>(*&Row::method); };
  template <class Row>
  static constexpr bool has_range = requires(const Row& row, const State& state, const Args&... args) {
    row.location(state, args...).last;
  };

  // Asking this first keeps arguments that are not const from the user's observers.
  template <std::size_t row>
  static consteval bool needs_only_arguments() {
    if constexpr (requires(const RowAt<row>& it, const State& state, const Args&... args) {
                    static_cast<std::size_t>(it.location(state, args...));
                  }) {
      return is_constant<row, 0>;
    }
    return false;
  }

  template <std::size_t row, std::size_t... i>
  static constexpr void examine([[maybe_unused]] KeyArguments& found,
                                std::index_sequence<i...> /*arguments*/) {
    using Row = RowAt<row>;
    if constexpr (static_cast<std::size_t>(Row::method) != method_index<Table, name> ||
                  method_info<Table, name>.arity != sizeof...(Args)) {
      return;  // the claim reports a wrong number of arguments
    } else if constexpr (has_range<Row>) {
      found.scans = true;
    } else if constexpr (!needs_only_arguments<row>()) {
      found.doubtful = true;
    } else if constexpr (is_constant<row, all>) {
      constexpr std::size_t fixed = location<row, all>();
      if (found.fixed_count == found.fixed.size()) {
        found.doubtful = true;
      } else if (found.fixed_count == 0 || found.fixed[found.fixed_count - 1] != fixed) {
        found.fixed[found.fixed_count++] = fixed;
      }
    } else {
      found.keys |= ((is_constant<row, 1U << i> ? 0 : 1U << i) | ...);
    }
  }
};

// An ordered object has locations of its own, and arguments that describe themselves.
template <class Table, MethodName name, class State, class... Args>
consteval KeyArguments key_arguments() {
  if constexpr (requires { Table::has_opaque_keys; }) {
    return {.fixed = {0}, .fixed_count = 1};
  } else {
    return KeyFinder<Table, name, State, Args...>::find();
  }
}

}  // namespace proust::PROUST_BUILD::detail
