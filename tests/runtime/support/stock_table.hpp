#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <tuple>

namespace proust::testing {

// A table as a user writes it: shelves of goods, and a total.
struct StockTable {
  static constexpr int format = 1;
  static constexpr std::string_view model = "stock";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 9;

  enum class Mode { rd, wr, up };
  enum class Method { move, audit, pile, visit };
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state, read_only_unless_modifying;
  };
  static constexpr std::array<MethodInfo, 4> methods{
      {{"move", 3, true, true}, {"audit", 1, true, true}, {"pile", 1, true, true}, {"visit", 1, true, true}}};

  template <Method m, class Location>
  struct Row {
    static constexpr Method method = m;
    Mode mode;
    Location location;
  };
  static constexpr auto first = [](auto&, auto&, auto& from, auto&) { return 1 + from % 8; };
  static constexpr auto second = [](auto&, auto&, auto&, auto& to) { return 1 + to % 8; };
  static constexpr auto fixed = [](auto&, auto&) { return 0; };
  static constexpr auto hashed = [](auto& s, auto& clerk) { return 1 + s.hash(clerk) % 8; };
  static constexpr auto by_state = [](auto& s, auto&) { return 1 + s.height() % 8; };
  static constexpr std::tuple rows{Row<Method::move, decltype(first)>{Mode::wr, first},
                                   Row<Method::move, decltype(second)>{Mode::wr, second},
                                   Row<Method::audit, decltype(fixed)>{Mode::wr, fixed},
                                   Row<Method::audit, decltype(hashed)>{Mode::wr, hashed},
                                   Row<Method::pile, decltype(by_state)>{Mode::wr, by_state},
                                   Row<Method::visit, decltype(hashed)>{Mode::wr, hashed}};

  template <Method method, class State, class Visit, class... Args>
  static void footprint(const State& state, Visit&& visit, const Args&... args) {
    const auto apply = [&]<class Each>(const Each& row) {
      if constexpr (Each::method == method)
        visit(row.mode, static_cast<std::size_t>(row.location(state, args...)));
    };
    std::apply([&](const auto&... row) { (apply(row), ...); }, rows);
  }
};

}  // namespace proust::testing
