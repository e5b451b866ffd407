// clang-format off
#ifndef PROUST_TABLE_MAP_1024
#define PROUST_TABLE_MAP_1024

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <tuple>

namespace proust::tables {

struct map_1024 {
  static constexpr int format = 1;
  static constexpr std::string_view model = "map";
  static constexpr std::string_view model_hash = "0000000000000000";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 1024;

  enum class Mode { rd, wr, up };
  enum class Method { get, put, remove, contains, size, clear, forEach };
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // the footprint depends on an observer
    bool read_only_unless_modifying;  // proved: a call that modifies no location leaves the state alone
  };
  static constexpr std::array<MethodInfo, 7> methods{{
      {"get", 1, false, true},
      {"put", 2, true, true},
      {"remove", 1, true, true},
      {"contains", 1, false, true},
      {"size", 0, false, true},
      {"clear", 0, false, true},
      {"forEach", 0, false, true},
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
    if constexpr (method == Method::get) { visit(Mode::rd, stripe(std::get<0>(a), 1)); }
    if constexpr (method == Method::put) { visit(Mode::wr, stripe(std::get<0>(a), 1)); if (!s.has(std::get<0>(a))) visit(Mode::up, std::size_t{0}); }
    if constexpr (method == Method::remove) { if (s.has(std::get<0>(a))) { visit(Mode::wr, stripe(std::get<0>(a), 1)); visit(Mode::up, std::size_t{0}); } else { visit(Mode::rd, stripe(std::get<0>(a), 1)); } }
    if constexpr (method == Method::contains) { visit(Mode::rd, stripe(std::get<0>(a), 1)); }
    if constexpr (method == Method::size) { visit(Mode::rd, std::size_t{0}); }
    if constexpr (method == Method::clear) { all(Mode::wr, 0); }
    if constexpr (method == Method::forEach) { all(Mode::rd, 1); }
  }
};

}  // namespace proust::tables

#endif
