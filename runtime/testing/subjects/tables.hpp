// Tables that no synthesizer would make: odd but sound ones, and unsound ones as controls.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "proust/wrap/table.hpp"

namespace proust::testing {

// A table whose rows pass through Rewrite::row(method name, mode, location, visit).
template <class Table, class Rewrite, std::size_t location_count = Table::locations>
struct Rewritten : Table {
  static constexpr std::size_t locations = location_count;

  template <typename Table::Method method, class State, class Visit, class... Args>
  static constexpr void footprint(const State& state, Visit&& visit, const Args&... args) {
    const auto row = [&](typename Table::Mode mode, std::size_t location) {
      Rewrite::row(Table::methods[static_cast<std::size_t>(method)].name, mode, location, visit);
    };
    Table::template footprint<method>(state, row, args...);
  }
};

template <std::size_t count>
struct Fold {
  static constexpr void row(std::string_view /*method*/, auto mode, std::size_t location, auto& visit) {
    visit(mode, location % count);
  }
};

// Sound: merging locations only adds conflicts.
template <class Table, std::size_t count>
using Folded = Rewritten<Table, Fold<count>, count>;

struct Mirror {
  template <class Mode>
  static constexpr void row(std::string_view /*method*/, Mode mode, std::size_t location, auto& visit) {
    if (mode != Mode::up) visit(Mode::up, location);
    if (mode != Mode::rd) visit(Mode::rd, location);
  }
};

// Sound, because conflict is symmetric: rd and up trade places, and wr comes as two rows. So lookups modify
// locations, and updates may modify none.
template <class Table>
struct Mirrored : Rewritten<Table, Mirror> {
  static constexpr auto methods = [] {
    auto copy = Table::methods;
    for (auto& method : copy) method.read_only_unless_modifying = false;
    return copy;
  }();
};

// Sound: every call writes the one location.
template <class Table>
struct SingleLock : Table {
  static constexpr std::size_t locations = 1;

  template <typename Table::Method method, class State, class Visit, class... Args>
  static constexpr void footprint(const State& /*state*/, Visit&& visit, const Args&... /*args*/) {
    visit(Table::Mode::wr, std::size_t{0});
  }
};

template <MethodName name>
struct DropRows {
  static constexpr void row(std::string_view method, auto mode, std::size_t location, auto& visit) {
    if (method != name.view()) visit(mode, location);
  }
};

// Unsound: the method has lost its rows.
template <class Table, MethodName name>
using WithoutRowsOf = Rewritten<Table, DropRows<name>>;

// Unsound: a put of a new key writes the new entry's location, and not that of the gap which it divides.
template <class Table>
struct WithoutGaps : Table {
  template <typename Table::Method method, class State, class Visit, class... Args>
  static constexpr void footprint(const State& state, Visit&& visit, const Args&... args) {
    const auto row = [&](typename Table::Mode mode, std::size_t location) {
      if constexpr (method == Table::Method::put) {
        if (!state.has(args...) && location == 1 + state.hash(state.at(args...))) return;
      }
      visit(mode, location);
    };
    Table::template footprint<method>(state, row, args...);
  }
};

// The paper's counter, which touches its location only below 2. It meets `pairwise` and not `transactional`.
struct BelowTwo {
  static constexpr int format = 1;
  static constexpr std::string_view guarantee = "pairwise";
  static constexpr std::size_t locations = 2;

  enum class Mode { rd, wr, up };
  enum class Method { incr, decr, value };
  static constexpr std::array<detail::MethodInfo, 3> methods{
      {{"incr", 0, true, false}, {"decr", 0, true, false}, {"value", 0, false, true}}};

  // The paper has no `value`; location 1 is for it alone.
  template <Method method, class State, class Visit>
  static constexpr void footprint(const State& state, Visit&& visit) {
    visit(method == Method::value ? Mode::rd : Mode::up, std::size_t{1});
    if (method != Method::value && state.c() < 2)
      visit(method == Method::incr ? Mode::rd : Mode::wr, std::size_t{0});
  }
};

}  // namespace proust::testing
