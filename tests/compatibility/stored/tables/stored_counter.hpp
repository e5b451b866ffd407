// The conflict table of "counter" for M = 1, proved transactional. Written by proust-synth; do not edit.
// Optimal within the search space: 1 fixed.
// clang-format off
#ifndef PROUST_TABLE_9cfe3d2af51ff4e6_stored_counter
#define PROUST_TABLE_9cfe3d2af51ff4e6_stored_counter

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>

// NOLINTBEGIN
namespace proust::tables::stored_counter_detail {

enum class Mode { rd, wr, up };  // observes, observes and modifies, modifies
enum class Method { incr, decr, value };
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
constexpr Int wide(T x) {
  static_assert(std::is_integral_v<T> && sizeof(T) <= 8, "an Int is passed as an integer of at most 64 bits");
  return x;
}

// What each method needs of the state object s.
void needs(Tag<Method::incr>, const auto& s);
void needs(Tag<Method::decr>, const auto& s) requires requires { s.c(); };
void needs(Tag<Method::value>, const auto& s);

inline constexpr std::tuple rows{
  row<Method::incr, Mode::up>(always, [](auto&) { return 0; }),
  row<Method::decr, Mode::rd>(always, [](auto&) { return 0; }),
  row<Method::decr, Mode::wr>([](auto& s) { return wide(s.c()) != 0; }, [](auto&) { return 0; }),
  row<Method::value, Mode::rd>(always, [](auto&) { return 0; }),
};

}  // namespace proust::tables::stored_counter_detail

namespace proust::tables {

struct stored_counter {
  static constexpr int format = 1;
  static constexpr std::string_view model = "counter";
  static constexpr std::string_view model_hash = "fd72a3b2d5d16866";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 1;
  static constexpr const auto& rows = stored_counter_detail::rows;

  using Mode = stored_counter_detail::Mode;
  using Method = stored_counter_detail::Method;
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // The footprint depends on the state.
    bool read_only_unless_modifying;  // Proved: a call that modifies no location leaves the state alone.
  };
  static constexpr std::array<MethodInfo, 3> methods{{
    {"incr", 0, false, true},
    {"decr", 0, true, true},
    {"value", 0, false, true},
  }};

  // Calls visit(Mode, std::size_t) for each location that each of the method's rows touches.
  template <Method method, class State, class Visit, class... Args>
    requires requires(const State& s, const Args&... args) { needs(stored_counter_detail::Tag<method>{}, s, args...); }
  static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {
    [[maybe_unused]] const auto apply = [&]<class Row>(const Row& row) {
      if constexpr (Row::method == method) {
        if (!row.guard(s, args...)) return;
        const auto at = row.location(s, args...);
        using Int = stored_counter_detail::Int;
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
