// A call on a map costs what the map holds now, and old commits cost no abort. These count, and never time.
#include <array>
#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <thread>

#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct TalliedHash {
  std::size_t operator()(int key) const {
    ++calls;
    return static_cast<std::size_t>(key);
  }

  static inline thread_local long calls = 0;
};

struct SameNumber {
  bool operator()(int a, int b) const { return a == b; }
};

// Long transactions, with nested parts that roll back. `expected` follows them.
template <class MapType, class Value>
void edit_at_random(Txn& tx, MapType& map, std::map<int, Value>& expected, Random& random,
                    Value (*value_of)(int), int depth) {
  for (unsigned steps = random.below(depth == 0 ? 300U : 30U); steps > 0; --steps) {
    const auto key = static_cast<int>(random.below(200U) * 37);
    Value value = value_of(static_cast<int>(steps));
    const auto known = expected.contains(key) ? std::optional(expected.at(key)) : std::nullopt;
    const unsigned choice = random.below(200U);
    if (choice < 8 && depth < 2) {
      const auto before = expected;
      const auto part = [&](Txn& inner) {
        edit_at_random(inner, map, expected, random, value_of, depth + 1);
        if (random.one_in(2)) inner.retry();
      };
      or_else(tx, part, [&](Txn& /*inner*/) { expected = before; });
    } else if (choice == 8) {
      map.clear(tx);
      expected.clear();
    } else if (choice < 14) {
      std::multimap<int, Value> seen;
      map.for_each(tx, [&](int at, const Value& held) { seen.emplace(at, held); });
      if (seen != std::multimap(expected.begin(), expected.end())) FAIL("for_each differs");
      if (map.size(tx) != expected.size() || map.empty(tx) != expected.empty()) FAIL("the size differs");
    } else if (choice < 70) {
      if (map.remove(tx, key) != known) FAIL("remove differs");
      expected.erase(key);
    } else {
      const auto change = [&](const Value& old) {
        if (old != known) FAIL("modify differs");
        return value;
      };
      if (known && choice < 120) {
        map.modify(tx, key, change);
      } else if (map.put(tx, key, value) != known) {
        FAIL("put differs");
      }
      expected[key] = value;
    }
  }
}

template <class MapType, class Value>
void agrees_with_a_standard_map(Value (*value_of)(int)) {
  MapType map;
  std::map<int, Value> expected;
  Random random(7);
  for (int round = 0; round < 60; ++round)
    atomically([&](Txn& tx) { edit_at_random(tx, map, expected, random, value_of, 0); });
  CHECK(atomically([&](Txn& tx) { return map.size(tx); }) == expected.size());
}

}  // namespace

TEST_CASE("long transactions on a map agree with a standard map") {
  int (*number)(int) = [](int n) { return n; };
  std::string (*text)(int) = [](int n) { return std::to_string(n); };
  agrees_with_a_standard_map<Map<int, int>>(number);
  agrees_with_a_standard_map<Map<int, int, Eager, Pessimistic>>(number);
  agrees_with_a_standard_map<Map<int, std::string, SameNumber>>(text);
  agrees_with_a_standard_map<Map<int, std::string, LazyUncombined>>(text);
}

TEST_CASE("draining a map until it is empty looks at each key a few times") {
  constexpr int keys = 4000;
  const bool overwrite_first = GENERATE(false, true);
  Map<int, int, TalliedHash> map;
  for (int key = 0; key < keys; ++key) atomically([&](Txn& tx) { map.put(tx, key, key); });
  atomically([&](Txn& tx) {
    for (int key = 0; overwrite_first && key < keys; ++key) map.put(tx, key, 0);
    TalliedHash::calls = 0;
    int key = 0;
    while (!map.empty(tx)) map.remove(tx, key++);
    CHECK(key == keys);
    CHECK(TalliedHash::calls < 8L * keys);
  });
}

TEST_CASE("a map that has shrunk scans few stripes") {
  constexpr int keys = 20'000;
  HashMap<int, int> map;
  const auto hash = [](int key) { return spread(static_cast<std::size_t>(key)); };
  for (int key = 0; key < keys; ++key) map.put(key, hash(key), int{key});
  CHECK(map.stripes().layout().count() >= keys);
  for (int key = 0; key < keys; ++key) {
    if (key % 1000 != 0) map.erase(key, hash(key));
  }
  CHECK(map.stripes().layout().count() <= 2048);
  int found = 0;
  for (int key = 0; key < keys; key += 1000)
    map.find(key, hash(key), [&](int value) { found += value == key ? 1 : 0; });
  CHECK(found == keys / 1000);
}

TEST_CASE("a scan passes over none of the attempt's dead edits") {
  const HashMap<int, int> base;
  Arena arena;
  detail::KeyMemo<HashMap<int, int>> memo(base, arena);
  std::deque<detail::KeyEdit<int, int>> edits;
  const auto edit = [&](int key, bool binds) {
    const auto hash = static_cast<std::size_t>(key);
    memo.remember(edits.emplace_back(key, hash, detail::Maybe<int>(0, !binds), detail::Maybe<int>(0, binds),
                                     memo.newest_edit(key, hash)));
  };
  for (int key = 0; key < 1000; ++key) {
    edit(key, true);
    if (key % 100 != 0) edit(key, false);
  }
  // Now every edit that the scan meets shows.
  for (auto& each : edits) each.after.emplace(0);
  int met = 0;
  memo.for_each([&](int /*key*/, int /*value*/) { ++met; });
  CHECK(met == 10);
}

TEST_CASE("an irrevocable transaction catches up with old commits as seldom as any other") {
  constexpr int keys = 2000;
  Map<int, int> map;
  for (int key = 0; key < 2 * keys; ++key) atomically([&](Txn& tx) { map.put(tx, key % keys, key); });
  const detail::SpareTxn second_thread;
  irrevocably([&](Txn& tx) {
    const std::uint64_t before = CurrentAttempt(tx).epoch();
    for (int key = 0; key < keys; ++key) std::ignore = map.get(tx, key);
    CHECK(CurrentAttempt(tx).epoch() - before < 50);
  });
}

TEST_CASE("old commits do not abort a look whose footprint keeps moving") {
  struct Nothing {};
  struct Touch {
    void apply(Nothing& /*base*/) const {}
    void undo(Nothing& /*base*/) const {}
  };
  Object<tables::map_1025, Nothing, Optimistic, Eager> object;
  std::size_t next = 0;
  const Body put = [&](Txn& tx) {
    const auto look = [&](const Nothing& /*base*/) { return detail::KeyState<int>{next++, true}; };
    object.update<"put">(tx, look, [](const auto& /*seen*/) { return Touch{}; }, 0, 0);
  };
  while (next < 1024) atomically(put);
  next = 0;
  const detail::SpareTxn second_thread;
  atomically([&](Txn& tx) {
    put(tx);
    CHECK(tx.attempt() == 1);
  });
  CHECK(next < 8);
}

TEST_CASE("an overwrite finds its key again if the entry has moved since the look") {
  constexpr int keys = 64;
  const auto hash = [](int key) { return spread(static_cast<std::size_t>(key)); };
  HashMap<int, int> map;
  for (int key = 0; key < keys; ++key) map.put(key, hash(key), int{key});
  std::deque<detail::KeyEdit<int, int>> edits;
  map.want_stripes(8);
  for (int key = 0; key < keys; key += 2) {
    detail::PlacedHash place = map.stripes().place(hash(key));
    map.find(key, place, [](int /*value*/) {});
    REQUIRE(place.spot.entry != nullptr);
    edits.emplace_back(key, place, detail::Maybe<int>(key, true), detail::Maybe<int>(-key, true), nullptr);
  }
  SECTION("because a neighbour went") {
    for (int key = 1; key < keys; key += 2) map.erase(key, hash(key));
  }
  SECTION("because its stripe split") { map.want_stripes(256); }
  SECTION("because its stripe split and merged") {
    map.want_stripes(256);
    map.want_stripes(8);
  }
  for (auto& edit : edits) edit.apply(map);
  map.for_each([](int key, int value) { CHECK(value == (key % 2 == 0 ? -key : key)); });
}

TEST_CASE("an overwrite is not fooled by a version that has come round again") {
  using Wide = std::array<long, 2>;
  STATIC_REQUIRE(sizeof(detail::FlatStripe<long, long>::Version) == 8);
  STATIC_REQUIRE(sizeof(detail::FlatStripe<long, Wide>) == detail::cache_line);
  HashMap<long, Wide> map;
  map.put(1, 0, {});
  detail::PlacedHash place = map.stripes().place(0);
  map.find(1, place, [](const Wide& /*value*/) {});
  map.erase(1, 0);
  map.put(2, 0, {});  // takes its slot
  place.spot.version = map.stripes()[0].latch.version();
  CHECK(!map.overwrite(place.spot, 1, Wide{1, 1}));
}

}  // namespace proust::testing
