// The conflict table of "counter-threshold" for M = 1, proved pairwise. Written by proust-synth; do not edit.
// The model's own table, unchanged.
// clang-format off
#ifndef PROUST_TABLE_67b65f8079dfdf4e_stored_pairwise
#define PROUST_TABLE_67b65f8079dfdf4e_stored_pairwise

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>
#include <type_traits>

// NOLINTBEGIN
namespace proust::tables::stored_pairwise_detail {

enum class Mode { rd, wr, up };  // observes, observes and modifies, modifies
enum class Method { incr, decr };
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
void needs(Tag<Method::incr>, const auto& s) requires requires { s.c(); };
void needs(Tag<Method::decr>, const auto& s) requires requires { s.c(); };

inline constexpr std::tuple rows{
  row<Method::incr, Mode::rd>([](auto& s) { return wide(s.c()) < 2; }, [](auto&) { return 0; }),
  row<Method::decr, Mode::wr>([](auto& s) { return wide(s.c()) < 2; }, [](auto&) { return 0; }),
};

}  // namespace proust::tables::stored_pairwise_detail

namespace proust::tables {

struct stored_pairwise {
  static constexpr int format = 1;
  static constexpr std::string_view model = "counter-threshold";
  static constexpr std::string_view model_hash = "3414abc04e472421";
  static constexpr std::string_view guarantee = "pairwise";
  static constexpr std::size_t locations = 1;
  static constexpr const auto& rows = stored_pairwise_detail::rows;

  using Mode = stored_pairwise_detail::Mode;
  using Method = stored_pairwise_detail::Method;
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // The footprint depends on the state.
    bool read_only_unless_modifying;  // Proved: a call that modifies no location leaves the state alone.
  };
  static constexpr std::array<MethodInfo, 2> methods{{
    {"incr", 0, true, false},
    {"decr", 0, true, false},
  }};

  // Calls visit(Mode, std::size_t) for each location that each of the method's rows touches.
  template <Method method, class State, class Visit, class... Args>
    requires requires(const State& s, const Args&... args) { needs(stored_pairwise_detail::Tag<method>{}, s, args...); }
  static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {
    [[maybe_unused]] const auto apply = [&]<class Row>(const Row& row) {
      if constexpr (Row::method == method) {
        if (!row.guard(s, args...)) return;
        const auto at = row.location(s, args...);
        using Int = stored_pairwise_detail::Int;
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
