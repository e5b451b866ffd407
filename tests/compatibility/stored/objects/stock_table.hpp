// The conflict table of "stock" for M = 64, proved transactional. Written by proust-synth; do not edit.
// Optimal within the search space: 64 stripes.
// clang-format off
#ifndef PROUST_TABLE_3c9a391cf17f0ebe_stock_table
#define PROUST_TABLE_3c9a391cf17f0ebe_stock_table

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

// NOLINTBEGIN
namespace proust::tables::stock_table_detail {

enum class Mode { rd, wr, up };  // observes, observes and modifies, modifies
enum class Method { restock, take, available };
template <Method> struct Tag {};

__extension__ using Int = __int128;  // No expression below can outgrow it.
struct Span { Int first, last; };
template <Method m, Mode how, class Guard, class Location>
struct Row {
  static constexpr Method method = m;
  static constexpr Mode mode = how;
  Guard guard;
  Location location;
};
template <Method m, Mode how, class Guard, class Location>
constexpr Row<m, how, Guard, Location> row(Guard guard, Location location) { return {guard, location}; }
inline constexpr auto always = [](const auto&...) { return true; };
template <class T>
concept Integer = (std::is_integral_v<T> || std::is_enum_v<T>) && sizeof(T) <= 8;
__extension__ template <class T>
concept Integer128 = std::is_same_v<T, Int> || std::is_same_v<T, unsigned __int128>;
inline constexpr auto as_integer = []<class T>(const T& x) {
  static_assert(Integer<T> || Integer128<T>, "proust: the table computes with this value, so it must be an integer");
  if constexpr (std::is_enum_v<T>) return static_cast<std::underlying_type_t<T>>(x);
  else if constexpr (Integer<T> || Integer128<T>) return x;
  else return 0;
};
inline constexpr auto wide = []<class T>(const T& x) {
  static_assert(!Integer128<T>, "proust: an Int is passed as an integer of at most 64 bits");
  return static_cast<Int>(as_integer(x));
};
// Euclidean, as in SMT-LIB: never negative.
inline constexpr auto mod = [](const auto& x, std::int64_t m) {
  const auto n = as_integer(x);
  const auto r = static_cast<std::int64_t>(n % static_cast<std::common_type_t<decltype(n), std::int64_t>>(m));
  return r < 0 ? r + m : r;
};

// What each method needs of the state object s. The tag is a constraint so that no other method's needs are tried.
void needs(std::same_as<Tag<Method::restock>> auto, const auto& s, const auto& item);
void needs(std::same_as<Tag<Method::take>> auto, const auto& s, const auto& item) requires requires { s.shelf(item); };
void needs(std::same_as<Tag<Method::available>> auto, const auto& s, const auto& item);

inline constexpr std::tuple rows{
  row<Method::restock, Mode::up>(always, [](auto&, auto& item) { return mod(item, 64); }),
  row<Method::take, Mode::rd>(always, [](auto&, auto& item) { return mod(item, 64); }),
  row<Method::take, Mode::wr>([](auto& s, auto& item) { return wide(s.shelf(item)) > 0; },
      [](auto&, auto& item) { return mod(item, 64); }),
  row<Method::available, Mode::rd>(always, [](auto&, auto& item) { return mod(item, 64); }),
};

}  // namespace proust::tables::stock_table_detail

namespace proust::tables {

struct stock_table {
  static constexpr int format = 1;
  static constexpr std::string_view model = "stock";
  static constexpr std::string_view model_hash = "539f4cd92a598231";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 64;
  static constexpr const auto& rows = stock_table_detail::rows;

  using Mode = stock_table_detail::Mode;
  using Method = stock_table_detail::Method;
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // The footprint depends on the state.
    bool read_only_unless_modifying;  // Proved: a call that modifies no location leaves the state alone.
  };
  static constexpr std::array<MethodInfo, 3> methods{{
    {"restock", 1, false, true},
    {"take", 1, true, true},
    {"available", 1, false, true},
  }};

  // Calls visit(Mode, std::size_t) for each location that each of the method's rows touches.
  // Once it is inlined, rows whose location is constant cost nothing.
  template <Method method, class State, class Visit, class... Args>
    requires requires(const State& s, const Args&... args) { needs(stock_table_detail::Tag<method>{}, s, args...); }
  [[gnu::always_inline]] static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {
    [[maybe_unused]] const auto apply = [&]<class Row>(const Row& row) __attribute__((always_inline)) {
      if constexpr (Row::method == method) {
        if (!row.guard(s, args...)) return;
        const auto at = row.location(s, args...);
        using Int = stock_table_detail::Int;
        if constexpr (std::is_class_v<decltype(at)>) {
          for (Int i = at.first < 0 ? 0 : at.first; i <= at.last && i < Int{locations}; ++i) {
            visit(Row::mode, static_cast<std::size_t>(i));
          }
        } else if (Int{at} >= 0 && Int{at} < Int{locations}) {
          visit(Row::mode, static_cast<std::size_t>(at));
        }
      }
    };
    [&]<std::size_t... i>(std::index_sequence<i...>) __attribute__((always_inline)) {
      (apply(std::get<i>(rows)), ...);
    }(std::make_index_sequence<std::tuple_size_v<std::remove_cvref_t<decltype(rows)>>>());
  }
};

}  // namespace proust::tables
// NOLINTEND

#endif
