#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct Employee {
  int id;
  std::string name;
};

struct ById {
  using is_transparent = void;

  static int id(int number) { return number; }
  static int id(const Employee& employee) { return employee.id; }
  std::size_t operator()(const auto& key) const { return static_cast<std::size_t>(id(key)); }
  bool operator()(const auto& a, const auto& b) const { return id(a) == id(b); }
};

struct Reserving : HashTrie<int, Unit> {
  explicit Reserving(int /*capacity*/) {}
};

}  // namespace

TEST_CASE("put_if_absent keeps what is there, and then only reads") {
  Map<int, int> map;
  atomically([&](Txn& tx) {
    CHECK(map.put_if_absent(tx, 1, 10) == std::nullopt);
    CHECK(map.put_if_absent(tx, 1, 20) == 10);
  });
  const Body again = [&](Txn& tx) { map.put_if_absent(tx, 1, 30); };
  CHECK(aborts_when_overlapping(again, again) == 0);
  CHECK(atomically([&](Txn& tx) { return map.get(tx, 1); }) == 10);
}

TEST_CASE("update adds, changes and removes, and changes nothing if its function throws") {
  Map<int, int> map;
  const auto count = [](std::optional<int> value) { return value.value_or(0) + 1; };
  atomically([&](Txn& tx) {
    CHECK(map.empty(tx));
    CHECK(map.update(tx, 1, count) == 1);
    CHECK(map.update(tx, 1, count) == 2);
    CHECK_THROWS_AS(map.update(tx, 1, [](std::optional<int>) -> int { throw Oops{}; }), Oops);
    CHECK(map.get(tx, 1) == 2);
    CHECK_FALSE(map.empty(tx));
    CHECK(map.update(tx, 1, [](std::optional<int>) { return std::nullopt; }) == std::nullopt);
    CHECK(map.empty(tx));
  });
}

TEST_CASE("at and modify need the key, and change nothing without it") {
  const auto check = [](auto map) {
    const auto twice = [](int value) { return 2 * value; };
    atomically([&](Txn& tx) {
      map.put(tx, 1, 10);
      CHECK(map.modify(tx, 1, twice) == 20);
      CHECK(map.at(tx, 1) == 20);
      CHECK_THROWS_AS(map.at(tx, 2), std::out_of_range);
      CHECK_THROWS_AS(map.modify(tx, 2, twice), std::out_of_range);
      CHECK(map.size(tx) == 1);
    });
  };
  check(Map<int, int>());
  check(OrderedMap<int, int>());
}

TEST_CASE("the function of modify may use the map, or throw") {
  const auto check = [](auto map) {
    atomically([&](Txn& tx) { map.put(tx, 1, 10); });
    const auto removing = [&](Txn& tx) {
      return map.modify(tx, 1, [&](int value) { return map.remove(tx, 1).value() + value; });
    };
    const auto undone = [&](Txn& tx) {
      removing(tx);
      CHECK(map.size(tx) == 1);
      map.modify(tx, 1, [](int /*value*/) -> int { throw Oops{}; });
    };
    CHECK_THROWS_AS(atomically(undone), Oops);
    CHECK(atomically(removing) == 20);
    CHECK(atomically([&](Txn& tx) { return map.size(tx) == 1 && map.at(tx, 1) == 20; }));
  };
  check(Map<int, int>());
  check(Map<int, int, tables::map_1025, HashMap<int, int>, Pessimistic, Eager>());
}

TEST_CASE("modify loses no update that commits while its function runs") {
  Map<int, int> map{{1, 10}};
  const auto add_one = [](int value) { return value + 1; };
  atomically([&](Txn& tx) {
    map.modify(tx, 1, [&](int value) {
      if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { map.modify(other, 1, add_one); });
      return add_one(value);
    });
  });
  CHECK(atomically([&](Txn& tx) { return map.at(tx, 1); }) == 12);
}

TEST_CASE("a small value needs no default constructor") {
  struct Span {
    Span(long from, long to) : first(from), last(to) {}
    long first;
    long last;
  };
  Map<int, Span> map{{1, Span(2, 3)}};
  atomically([&](Txn& tx) {
    CHECK_FALSE(map.get(tx, 2));
    CHECK_FALSE(map.put(tx, 2, Span(4, 5)));
    CHECK(map.get(tx, 2)->last == 5);
    CHECK(map.remove(tx, 1)->first == 2);
  });
  CHECK_FALSE(atomically([&](Txn& tx) { return map.get(tx, 1); }));
  CHECK(atomically([&](Txn& tx) { return map.get(tx, 2); })->first == 4);
}

TEST_CASE("empty does not conflict with the insertions into a map that has a key, but with a last removal") {
  Map<int, int> map{{1, 0}};
  const Body ask = [&](Txn& tx) { map.put(tx, 1, map.empty(tx) ? 1 : 0); };
  CHECK(aborts_when_overlapping(ask, [&](Txn& tx) { map.put(tx, 2, 0); }) == 0);
  Ref<bool> was_empty;
  atomically([&](Txn& tx) {
    was_empty.set(tx, map.empty(tx));
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { map.clear(other); });
  });
  CHECK(read(was_empty));
}

TEST_CASE("a string key is found by a view or a literal, with no allocation") {
  const std::string stored(40, 's');
  const std::string pending(40, 'p');
  Map<std::string, int> map{{stored, 1}, {"a literal that is too long for a small string", 2}};
  atomically([&](Txn& tx) {
    map.put(tx, pending, 3);
    const auto before = allocations_by_this_thread();
    const bool right = map.get(tx, std::string_view(stored)) == 1 && map.get(tx, pending.c_str()) == 3 &&
                       map.contains(tx, "a literal that is too long for a small string") &&
                       !map.contains(tx, std::string_view(stored).substr(1));
    const auto after = allocations_by_this_thread();
    CHECK(right);
    CHECK(after == before);
    CHECK(map.remove(tx, std::string_view(stored)) == 1);
    CHECK_FALSE(map.contains(tx, std::string_view(stored)));
  });
  const Body by_view = [&](Txn& tx) {
    map.put(tx, "copy", map.get(tx, std::string_view(pending)).value_or(0));
  };
  const Body by_string = [&](Txn& tx) { map.put(tx, pending, map.get(tx, "copy").value_or(0)); };
  CHECK(aborts_when_overlapping(by_view, by_string) > 0);
}

TEST_CASE("a key is found by whatever a transparent hash and equality take") {
  const Set<Employee, tables::set_1025, HashMap<Employee, Unit, ById, ById>> staff{{7, "a"}, {9, "b"}};
  const TrieMap<std::string, int> trie{{"key", 1}};
  atomically([&](Txn& tx) {
    CHECK(staff.contains(tx, 7));
    CHECK_FALSE(staff.contains(tx, 8));
    CHECK(trie.get(tx, std::string_view("key")) == 1);
  });
}

TEST_CASE("a map or a set starts with the entries of a range, and no rollback takes them back") {
  std::optional<Map<int, int>> late;
  const auto make = [&](Txn& /*tx*/) {
    late.emplace(std::map<int, int>{{1, 10}, {2, 20}});
    throw Oops{};
  };
  CHECK_THROWS_AS(atomically(make), Oops);
  const Map<int, int> repeated{{1, 10}, {1, 11}};
  std::istringstream text("3 1 NaN");
  const Set<double> read_once(std::istream_iterator<double>(text), std::istream_iterator<double>{});
  const Set<double> strays(std::vector<double>{NAN, NAN, 1, 1});
  const Set<int, tables::set_1025, Reserving> reserved{16};
  atomically([&](Txn& tx) {
    CHECK(late->get(tx, 2) == 20);
    CHECK(repeated.get(tx, 1) == 10);
    CHECK(read_once.size(tx) == 2);
    CHECK(strays.size(tx) == 3);
    CHECK(reserved.size(tx) == 0);
  });
}

}  // namespace proust::testing
