// An attempt may claim one location many times, and in any order.
#include <numeric>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Each of its keys has a location of its own.
struct FilledMap : Map<long, long> {
  static constexpr long keys = 200;

  FilledMap() {
    for (long key = 0; key < keys; ++key) atomically([&](Txn& tx) { put(tx, key, 0); });
  }

  void add_one(Txn& tx, long key) { put(tx, key, at(tx, key) + 1); }

  [[nodiscard]] unsigned blamed() const {
    const auto counts = aborts_by_location();
    return std::accumulate(counts.begin(), counts.end(), 0U,
                           [](unsigned sum, const LocationAborts& count) { return sum + count.aborts; });
  }
};

TEST_CASE("an attempt's own claims never conflict, and its commit lets all of them go") {
  const long count = GENERATE(2, 3, 31, 32, 33, 100);
  const bool reads_first = GENERATE(false, true);
  FilledMap map;
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    for (long key = 0; reads_first && key < count; ++key) CHECK(map.at(tx, key) == 0);
    for (long key = 0; key < count; ++key) map.add_one(tx, key);
    map.add_one(tx, 0);
    CHECK(map.size(tx) == FilledMap::keys);
  });
  commit_elsewhere([&](Txn& tx) {
    for (long key = 0; key < count; ++key) map.add_one(tx, key);
  });
  CHECK((statistics() - before).aborts() == 0);
  CHECK(map.blamed() == 0);
  CHECK(atomically([&](Txn& tx) { return map.at(tx, 0); }) == 3);
  CHECK(atomically([&](Txn& tx) { return map.at(tx, count - 1); }) == 2);
}

TEST_CASE("a commit notices a change to any one of its writes, and blames it once") {
  const long changed = GENERATE(0, 1, 31, 32, 38, 39);
  const bool repeats_a_key = GENERATE(false, true);
  FilledMap map;
  const auto add_to_all = [&](Txn& tx) {
    for (long key = 0; key < 40; ++key) map.add_one(tx, key);
    if (repeats_a_key) map.add_one(tx, 35);
  };
  CHECK(attempts_around(add_to_all, [&](Txn& tx) { map.add_one(tx, changed); }) == 2);
  CHECK(atomically([&](Txn& tx) { return map.at(tx, changed); }) == 2);
  CHECK(map.blamed() == 1);
}

TEST_CASE("an attempt does not move on in time past a change to what it has written") {
  FilledMap map;
  const auto move_one = [&](Txn& tx) {
    map.add_one(tx, 1);
    map.add_one(tx, 2);
  };
  long first = 0;
  const auto look_further = [&](Txn& tx) {
    const long second = map.at(tx, 2);
    CHECK(second == first);
  };
  CHECK(attempts_around([&](Txn& tx) { first = *map.put(tx, 1, 7); }, move_one, look_further) == 2);
}

}  // namespace
}  // namespace proust::testing
