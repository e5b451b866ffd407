#include <cstddef>
#include <set>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/tables/map_64.hpp"
#include "proust/tables/set_64.hpp"
#include "support/overlap.hpp"
#include "tests/compatibility/stored/tables/stored_map.hpp"
#include "tests/compatibility/stored/tables/stored_set.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct GridCell {
  bool operator==(const GridCell&) const = default;
  int x, y;
};
struct GridHash {
  std::size_t operator()(GridCell cell) const { return static_cast<std::size_t>(cell.x); }
};
struct SameColumn {
  bool operator()(GridCell a, GridCell b) const { return a.x == b.x; }
};

template <class Object, class Table, class Container, class Locking, class Updates>
constexpr bool is_made_of =
    std::is_base_of_v<detail::KeyedObject<Table, Container, Locking, Updates>, Object>;

static_assert(is_made_of<Map<int, int, Eager, tables::map_64, Pessimistic>, tables::map_64, HashMap<int, int>,
                         Pessimistic, Eager>);
static_assert(is_made_of<Set<int, Pessimistic, HashTrie<int, Unit>>, tables::set_1025, HashTrie<int, Unit>,
                         Pessimistic, Lazy>);

// What `footprint` gives, and then what `rows` says.
template <class Table, MethodName name, class... Args>
auto touched_by(std::size_t hash, bool present, const Args&... args) {
  const detail::KeyState<int> state{hash, present};
  std::vector<std::pair<detail::Sides, std::size_t>> touched;
  detail::visit_footprint<Table, name>(
      state, [&](detail::Sides sides, std::size_t at) { touched.emplace_back(sides, at); }, args...);
  const auto add = [&]<class Row>(const Row& row) {
    if constexpr (static_cast<std::size_t>(Row::method) == detail::method_index<Table, name>) {
      const auto at = row.location(state, args...);
      if constexpr (std::is_class_v<decltype(at)>) {
        touched.emplace_back(detail::sides_of(Row::mode), at.last);
      } else if (row.guard(state, args...)) {
        touched.emplace_back(detail::sides_of(Row::mode), at);
      }
    }
  };
  std::apply([&](const auto&... row) { (add(row), ...); }, Table::rows);
  return touched;
}

template <class Resized, class Exported, MethodName name, class... Args>
bool has_the_rows_of(const Args&... args) {
  for (std::size_t hash = 0; hash < 5000; hash += 61) {
    for (const bool present : {false, true}) {
      if (touched_by<Resized, name>(hash, present, args...) !=
          touched_by<Exported, name>(hash, present, args...))
        return false;
    }
  }
  return true;
}

}  // namespace

TEST_CASE("a map or a set takes a hash and an equality among its options") {
  Map<GridCell, int, GridHash> grid;
  Set<GridCell, Pessimistic, SameColumn, GridHash> columns;
  atomically([&](Txn& tx) {
    for (const GridCell cell : {GridCell{1, 1}, GridCell{1, 2}}) {
      grid.put(tx, cell, 0);
      columns.add(tx, cell);
    }
    CHECK(grid.size(tx) == 2);
    CHECK(columns.size(tx) == 1);
  });
}

TEST_CASE("for_each_while on a map or a set stops at false, and for_each does not") {
  const Map<int, int> map{{1, 1}, {2, 2}, {3, 3}};
  const Set<int> set(std::set{1, 2, 3});
  atomically([&](Txn& tx) {
    int calls = 0;
    map.for_each_while(tx, [&](int /*key*/, int /*value*/) { return ++calls < 2; });
    CHECK(calls == 2);
    set.for_each_while(tx, [&](int /*key*/) { return ++calls < 0; });
    CHECK(calls == 3);
    map.for_each(tx, [&](int /*key*/, int /*value*/) { return ++calls < 0; });
    set.for_each(tx, [&](int /*key*/) { return ++calls < 0; });
    CHECK(calls == 9);
  });
}

TEST_CASE("a resized table has the rows that the synthesizer exported for that size") {
  using namespace tables;
  CHECK(has_the_rows_of<map_64, stored_map, "get">(0));
  CHECK(has_the_rows_of<map_64, stored_map, "put">(0, 0));
  CHECK(has_the_rows_of<map_64, stored_map, "remove">(0));
  CHECK(has_the_rows_of<map_64, stored_map, "contains">(0));
  CHECK(has_the_rows_of<map_64, stored_map, "size">());
  CHECK(has_the_rows_of<map_64, stored_map, "clear">());
  CHECK(has_the_rows_of<map_64, stored_map, "forEach">());
  CHECK(has_the_rows_of<set_64, stored_set, "add">(0));
  CHECK(has_the_rows_of<set_64, stored_set, "remove">(0));
  CHECK(has_the_rows_of<set_64, stored_set, "clear">());
  CHECK_FALSE(has_the_rows_of<map_1025, stored_map, "get">(0));
}

}  // namespace proust::testing
