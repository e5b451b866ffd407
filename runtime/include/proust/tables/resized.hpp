// A bundled table of the map or the set, with another number of locations. Its rows use location 0, every
// stripe, or the stripe of the call's key, and only the number of stripes changes. docs/internals/guarantees.md shows,
// under "Locations that follow the size", that any function from hashes to stripes keeps the proof.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>

#include "proust/tables/map_1025.hpp"

namespace proust::tables::resized_detail {

template <class Row, std::int64_t stripes>
struct ResizedRow {
  static constexpr auto method = Row::method;
  static constexpr auto mode = Row::mode;

  struct Location {
    [[gnu::always_inline]] constexpr auto operator()(const auto& s) const {
      auto at = original(s);
      if constexpr (std::is_class_v<decltype(at)>) at.last = stripes;
      return at;
    }
    [[gnu::always_inline]] constexpr std::int64_t operator()(const auto& s, auto& key,
                                                             const auto&... more) const {
      return original(s, key, more...) == 0 ? 0 : 1 + map_1025_detail::mod(s.hash(key), stripes);
    }

    decltype(Row::location) original;
  };

  decltype(Row::guard) guard;
  Location location;
};

template <class Table, std::size_t count>
struct Resized : Table {
  static constexpr std::size_t locations = count;
  static constexpr auto rows = std::apply(
      []<class... Row>(const Row&... row) {
        return std::tuple{ResizedRow<Row, count - 1>{row.guard, {row.location}}...};
      },
      Table::rows);

  template <typename Table::Method method, class State, class Visit, class... Args>
    requires requires(const State& s, Visit& visit, const Args&... args) {
      Table::template footprint<method>(s, visit, args...);
    }
  [[gnu::always_inline]] static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {
    visit_rows<method>(s, visit, args...);
  }

 private:
  template <typename Table::Method method, std::size_t index = 0>
  [[gnu::always_inline]] static constexpr void visit_rows(const auto& s, auto& visit, const auto&... args) {
    using Row = std::tuple_element_t<index, std::remove_const_t<decltype(rows)>>;
    if constexpr (Row::method == method) {
      if (const Row& row = std::get<index>(rows); row.guard(s, args...)) {
        if constexpr (std::is_class_v<decltype(row.location(s, args...))>) {
          for (std::size_t stripe = 1; stripe < count; ++stripe) visit(Row::mode, stripe);
        } else {
          visit(Row::mode, static_cast<std::size_t>(row.location(s, args...)));
        }
      }
    }
    if constexpr (index + 1 < std::tuple_size_v<decltype(rows)>)
      visit_rows<method, index + 1>(s, visit, args...);
  }
};

}  // namespace proust::tables::resized_detail
