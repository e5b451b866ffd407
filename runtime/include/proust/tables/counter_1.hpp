// clang-format off
#ifndef PROUST_TABLE_COUNTER_1
#define PROUST_TABLE_COUNTER_1

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>

namespace proust::tables {

struct counter_1 {
  static constexpr int format = 1;
  static constexpr std::string_view model = "counter";
  static constexpr std::string_view model_hash = "0000000000000000";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 1;

  enum class Mode { rd, wr, up };
  enum class Method { incr, decr, value };
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // the footprint depends on an observer
    bool read_only_unless_modifying;  // proved: a call that modifies no location leaves the state alone
  };
  static constexpr std::array<MethodInfo, 3> methods{{
      {"incr", 0, false, true},
      {"decr", 0, true, true},
      {"value", 0, false, true},
  }};

  // Calls visit(Mode, std::size_t location) for each location that the call touches.
  template <Method method, class State, class Visit, class... Args>
  static constexpr void footprint([[maybe_unused]] const State& s, Visit&& visit, const Args&... args) {
    [[maybe_unused]] const auto a = std::tie(args...);
    [[maybe_unused]] const auto all = [&](Mode mode, std::size_t first) {
      for (std::size_t i = first; i < locations; ++i) visit(mode, i);
    };
    [[maybe_unused]] const auto stripe = [&](const auto& key, std::size_t first) {
      return first + static_cast<std::size_t>(s.hash(key)) % (locations - first);
    };
    if constexpr (method == Method::incr) { visit(Mode::up, std::size_t{0}); }
    if constexpr (method == Method::decr) { visit(s.c() == 0 ? Mode::rd : Mode::wr, std::size_t{0}); }
    if constexpr (method == Method::value) { visit(Mode::rd, std::size_t{0}); }
  }
};

}  // namespace proust::tables

#endif
