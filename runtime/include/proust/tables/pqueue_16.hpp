// The conflict table of "pqueue" for M = 16, proved transactional. Written by proust-synth; do not edit.
// Optimal within the search space: 2 fixed, 14 stripes.
// Assumed: 'removeMin' is total (not proved; tested on 92 small instances)
// clang-format off
#ifndef PROUST_TABLE_193542f1a7fe732a_pqueue_16
#define PROUST_TABLE_193542f1a7fe732a_pqueue_16

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

// NOLINTBEGIN
namespace proust::tables::pqueue_16_detail {

enum class Mode { rd, wr, up };  // observes, observes and modifies, modifies
enum class Method { insert, min, contains, removeMin, size };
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
inline constexpr auto truth = []<class T>(const T& x) {
  constexpr bool fits = std::is_integral_v<T> || (!std::is_pointer_v<std::decay_t<T>> && std::is_convertible_v<const T&, bool>);
  static_assert(fits, "proust: a Bool is passed as a bool, not as a pointer or an optional");
  if constexpr (fits) return static_cast<bool>(x); else return false;
};
// What a type is, or has inside as an optional or a tuple does, that its own == and < may get wrong.
struct Holds {
  constexpr Holds operator|(Holds other) const {
    return {c_string || other.c_string, with_sign || other.with_sign, without_sign || other.without_sign};
  }
  bool c_string = false, with_sign = false, without_sign = false;
};
template <class T>
inline constexpr Holds held_in = [] {
  using Char = std::remove_cv_t<std::remove_pointer_t<std::decay_t<T>>>;
  if constexpr (std::is_integral_v<T> || Integer128<T>) return Holds{false, T(-1) < T(1), T(-1) > T(1) && sizeof(T) >= sizeof(int)};
  else return Holds{std::is_same_v<Char, char> || std::is_same_v<Char, wchar_t> || std::is_same_v<Char, char8_t> ||
                    std::is_same_v<Char, char16_t> || std::is_same_v<Char, char32_t>};
}();
template <template <class...> class Outer, class... Ts>
inline constexpr Holds held_in<Outer<Ts...>> = (Holds{} | ... | held_in<std::remove_cvref_t<Ts>>);
template <class T, std::size_t size>
inline constexpr Holds held_in<std::array<T, size>> = held_in<std::remove_cv_t<T>>;
template <class T>
concept Number = Integer<T> || std::is_floating_point_v<T>;
// The exact value of a number. All NaNs are one value, above the others.
template <bool floating, class T>
constexpr auto exact_value(T x) {
  if constexpr (!floating) {
    return wide(x);
  } else if constexpr (Integer<T>) {
    static_assert(8 * sizeof(T) <= __LDBL_MANT_DIG__, "proust: this integer cannot be compared exactly with a floating-point number");
    return std::tuple{false, static_cast<long double>(as_integer(x))};
  } else {
    return __builtin_isnan(x) ? std::tuple{true, 0.0L} : std::tuple{false, static_cast<long double>(x)};
  }
}
inline constexpr auto compare = []<class A, class B>(const A& a, const B& b, auto relation) -> bool {
  constexpr Holds held = held_in<A> | held_in<B>;
  if constexpr (Number<A> && Number<B> && !(std::is_enum_v<A> && std::is_same_v<A, B>)) {
    constexpr bool floating = !Integer<A> || !Integer<B>;
    return relation(exact_value<floating>(a), exact_value<floating>(b));
  } else if constexpr (held.c_string || std::is_array_v<A> || std::is_array_v<B>) {
    static_assert(!sizeof(A*), "proust: a char pointer or an array would be compared by address; pass std::string_view, "
                               "std::array, or void* if the address is meant");
    return false;
  } else if constexpr (std::is_pointer_v<A> && std::is_pointer_v<B>) {
    using Pointer = std::common_type_t<A, B>;
    return relation(reinterpret_cast<std::uintptr_t>(Pointer{a}), reinterpret_cast<std::uintptr_t>(Pointer{b}));
  } else {
    static_assert(std::is_same_v<A, B> || !held.with_sign || !held.without_sign,
                  "proust: these two types would compare a signed integer with an unsigned one; pass both as one type");
    return relation(a, b);
  }
};
inline constexpr auto less = [](const auto& a, const auto& b) {
  return compare(a, b, [](const auto& x, const auto& y) -> bool { return x < y; });
};

// What each method needs of the state object s. The tag is a constraint so that no other method's needs are tried.
void needs(std::same_as<Tag<Method::insert>> auto, const auto& s, const auto& v) requires requires { s.empty(); s.least(); s.hash(v); };
void needs(std::same_as<Tag<Method::min>> auto, const auto& s);
void needs(std::same_as<Tag<Method::contains>> auto, const auto& s, const auto& v) requires requires { s.hash(v); };
void needs(std::same_as<Tag<Method::removeMin>> auto, const auto& s) requires requires { s.empty(); s.least(); s.hash(s.least()); };
void needs(std::same_as<Tag<Method::size>> auto, const auto& s);

inline constexpr std::tuple rows{
  row<Method::insert, Mode::wr>([](auto& s, auto& v) { return truth(s.empty()) || less(v, s.least()); },
      [](auto&, auto&) { return 0; }),
  row<Method::insert, Mode::up>(always, [](auto&, auto&) { return 0; }),
  row<Method::insert, Mode::wr>([](auto& s, auto& v) { return truth(s.empty()) || less(v, s.least()); },
      [](auto&, auto&) { return 1; }),
  row<Method::insert, Mode::up>(always, [](auto& s, auto& v) { return 2 + mod(s.hash(v), 14); }),
  row<Method::min, Mode::rd>(always, [](auto&) { return 1; }),
  row<Method::contains, Mode::rd>(always, [](auto& s, auto& v) { return 2 + mod(s.hash(v), 14); }),
  row<Method::removeMin, Mode::rd>(always, [](auto&) { return 0; }),
  row<Method::removeMin, Mode::wr>([](auto& s) { return !truth(s.empty()); }, [](auto&) { return 0; }),
  row<Method::removeMin, Mode::wr>([](auto& s) { return !truth(s.empty()); }, [](auto&) { return 1; }),
  row<Method::removeMin, Mode::up>([](auto& s) { return !truth(s.empty()); },
      [](auto& s) { return 2 + mod(s.hash(s.least()), 14); }),
  row<Method::size, Mode::rd>(always, [](auto&) { return 0; }),
};

}  // namespace proust::tables::pqueue_16_detail

namespace proust::tables {

struct pqueue_16 {
  static constexpr int format = 1;
  static constexpr std::string_view model = "pqueue";
  static constexpr std::string_view model_hash = "ec47018371c61d57";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 16;
  static constexpr const auto& rows = pqueue_16_detail::rows;

  using Mode = pqueue_16_detail::Mode;
  using Method = pqueue_16_detail::Method;
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // The footprint depends on the state.
    bool read_only_unless_modifying;  // Proved: a call that modifies no location leaves the state alone.
  };
  static constexpr std::array<MethodInfo, 5> methods{{
    {"insert", 1, true, true},
    {"min", 0, false, true},
    {"contains", 1, false, true},
    {"removeMin", 0, true, true},
    {"size", 0, false, true},
  }};

  // Calls visit(Mode, std::size_t) for each location that each of the method's rows touches.
  // Once it is inlined, rows whose location is constant cost nothing.
  template <Method method, class State, class Visit, class... Args>
    requires requires(const State& s, const Args&... args) { needs(pqueue_16_detail::Tag<method>{}, s, args...); }
  [[gnu::always_inline]] static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {
    [[maybe_unused]] const auto apply = [&]<class Row>(const Row& row) __attribute__((always_inline)) {
      if constexpr (Row::method == method) {
        if (!row.guard(s, args...)) return;
        const auto at = row.location(s, args...);
        using Int = pqueue_16_detail::Int;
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
