// The conflict table of "pqueue" for M = 16, proved transactional. Written by proust-synth; do not edit.
// Optimal within the search space: 2 fixed, 14 stripes.
// Assumed: 'removeMin' is total (not proved; tested on 87 small instances)
// clang-format off
#ifndef PROUST_TABLE_d1c9a6ebab140202_stored_pqueue
#define PROUST_TABLE_d1c9a6ebab140202_stored_pqueue

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>

// NOLINTBEGIN
namespace proust::tables::stored_pqueue_detail {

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
// Euclidean, as in SMT-LIB: never negative.
template <class T>
constexpr std::int64_t mod(T x, std::int64_t m) {
  const auto r = static_cast<std::int64_t>(x % static_cast<std::common_type_t<T, std::int64_t>>(m));
  return r < 0 ? r + m : r;
}
template <class A, class B>
constexpr bool less(const A& a, const B& b) {
  if constexpr (std::is_integral_v<A> && std::is_integral_v<B>) return Int{a} < Int{b}; else return a < b;
}

// What each method needs of the state object s.
void needs(Tag<Method::insert>, const auto& s, const auto& v) requires requires { s.empty(); s.least(); s.hash(v); };
void needs(Tag<Method::min>, const auto& s);
void needs(Tag<Method::contains>, const auto& s, const auto& v) requires requires { s.hash(v); };
void needs(Tag<Method::removeMin>, const auto& s) requires requires { s.empty(); s.least(); s.hash(s.least()); };
void needs(Tag<Method::size>, const auto& s);

inline constexpr std::tuple rows{
  row<Method::insert, Mode::wr>([](auto& s, auto& v) { return s.empty() || less(v, s.least()); },
      [](auto&, auto&) { return 0; }),
  row<Method::insert, Mode::up>(always, [](auto&, auto&) { return 0; }),
  row<Method::insert, Mode::wr>([](auto& s, auto& v) { return s.empty() || less(v, s.least()); },
      [](auto&, auto&) { return 1; }),
  row<Method::insert, Mode::up>(always, [](auto& s, auto& v) { return 2 + mod(s.hash(v), 14); }),
  row<Method::min, Mode::rd>(always, [](auto&) { return 1; }),
  row<Method::contains, Mode::rd>(always, [](auto& s, auto& v) { return 2 + mod(s.hash(v), 14); }),
  row<Method::removeMin, Mode::rd>(always, [](auto&) { return 0; }),
  row<Method::removeMin, Mode::wr>([](auto& s) { return !s.empty(); }, [](auto&) { return 0; }),
  row<Method::removeMin, Mode::wr>([](auto& s) { return !s.empty(); }, [](auto&) { return 1; }),
  row<Method::removeMin, Mode::up>([](auto& s) { return !s.empty(); },
      [](auto& s) { return 2 + mod(s.hash(s.least()), 14); }),
  row<Method::size, Mode::rd>(always, [](auto&) { return 0; }),
};

}  // namespace proust::tables::stored_pqueue_detail

namespace proust::tables {

struct stored_pqueue {
  static constexpr int format = 1;
  static constexpr std::string_view model = "pqueue";
  static constexpr std::string_view model_hash = "ec47018371c61d57";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 16;
  static constexpr const auto& rows = stored_pqueue_detail::rows;

  using Mode = stored_pqueue_detail::Mode;
  using Method = stored_pqueue_detail::Method;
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
  template <Method method, class State, class Visit, class... Args>
    requires requires(const State& s, const Args&... args) { needs(stored_pqueue_detail::Tag<method>{}, s, args...); }
  static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {
    [[maybe_unused]] const auto apply = [&]<class Row>(const Row& row) {
      if constexpr (Row::method == method) {
        if (!row.guard(s, args...)) return;
        const auto at = row.location(s, args...);
        using Int = stored_pqueue_detail::Int;
        if constexpr (std::is_class_v<decltype(at)>) {
          for (Int i = at.first < 0 ? 0 : at.first; i <= at.last && i < Int{locations}; ++i) {
            visit(Row::mode, static_cast<std::size_t>(i));
          }
        } else if (Int{at} >= 0 && Int{at} < Int{locations}) {
          visit(Row::mode, static_cast<std::size_t>(at));
        }
      }
    };
    std::apply([&](const auto&... row) { (apply(row), ...); }, rows);
  }
};

}  // namespace proust::tables
// NOLINTEND

#endif
