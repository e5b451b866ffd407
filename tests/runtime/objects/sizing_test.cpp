// The locations of the default map and set follow their size.
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <thread>
#include <tuple>
#include <type_traits>

#include "proust/tables/map_64.hpp"
#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

using Numbers = Map<int, int>;
static_assert(std::is_same_v<Numbers, Map<int, int, tables::map_1025, HashMap<int, int>, Optimistic, Lazy>>);

template <class Object>
std::int64_t bytes_when_empty() {
  std::make_unique<Object>().reset();  // the runtime's own state
  const std::int64_t before = live_bytes();
  const auto object = std::make_unique<Object>();
  return live_bytes() - before;
}

template <class MapType>
void fill(MapType& map, int first, int end) {
  for (int key = first; key < end; ++key) atomically([&](Txn& tx) { map.put(tx, key, key); });
}

// The attempts of a transaction during whose first one another commits.
unsigned attempts_beside(const Body& outer, const Body& inner) {
  Ref<int> written;
  return atomically([&](Txn& tx) {
    outer(tx);
    written.set(tx, 1);
    if (tx.attempt() == 1) commit_elsewhere(inner);
    return tx.attempt();
  });
}

// How many locations in use there are, which is what a `clear` claims besides that of the size.
template <class MapType>
std::size_t locations_of(MapType& map) {
  for (int call = 0; call < 8; ++call) atomically([&](Txn& tx) { return map.contains(tx, 0); });
  std::size_t claimed = 0;
  const auto count = [&](Txn& tx) {
    map.clear(tx);
    detail::internals(tx).claims.index_recent();
    for (const auto& access : detail::internals(tx).claims.accesses())
      claimed += modifies(access.used) ? 1U : 0U;
    throw Oops{};
  };
  CHECK_THROWS_AS(atomically(count), Oops);
  return claimed - 1;
}

// What FollowingSize assumes of a table.
template <class Table, MethodName name, class... More>
void uses_only_the_stripe_of_its_key(More... more) {
  for (std::size_t hash = 0; hash < 3000; hash += 7) {
    const auto expect = [&](detail::Sides /*sides*/, std::size_t location) {
      if (location != 0 && location != 1 + hash % 1024) FAIL(name.view() << " uses " << location);
    };
    for (const bool present : {false, true})
      detail::visit_footprint<Table, name>(detail::KeyState<int>{hash, present}, expect, 0, more...);
  }
}

}  // namespace

TEST_CASE("an empty map or set takes at most 1 KiB") {
  CHECK(bytes_when_empty<Numbers>() <= 1024);
  CHECK(bytes_when_empty<Map<std::string, std::string>>() <= 1024);
  CHECK(bytes_when_empty<Map<double, int>>() <= 1024);
  CHECK(bytes_when_empty<Set<std::string_view>>() <= 1024);
}

TEST_CASE("in the default tables, a call with a key uses no stripe but that key's") {
  uses_only_the_stripe_of_its_key<tables::map_1025, "get">();
  uses_only_the_stripe_of_its_key<tables::map_1025, "put">(0);
  uses_only_the_stripe_of_its_key<tables::map_1025, "remove">();
  uses_only_the_stripe_of_its_key<tables::map_1025, "contains">();
  uses_only_the_stripe_of_its_key<tables::set_1025, "add">();
  uses_only_the_stripe_of_its_key<tables::set_1025, "remove">();
  uses_only_the_stripe_of_its_key<tables::set_1025, "contains">();
  SUCCEED();
}

TEST_CASE("the default map's locations follow its size, and another table keeps its own") {
  constexpr int keys = 10'000;
  Numbers map;
  CHECK(locations_of(map) == 8);
  fill(map, 0, keys);
  CHECK(locations_of(map) >= keys);
  CHECK(locations_of(map) <= 2 * keys + 1024);
  CHECK(attempts_beside([&](Txn& tx) { map.put(tx, 5, 0); }, [&](Txn& tx) { map.put(tx, 6, 0); }) == 1);
  atomically([&](Txn& tx) { map.clear(tx); });
  CHECK(locations_of(map) <= 2048);

  Map<int, int, tables::map_64> fixed;
  fill(fixed, 0, 1000);
  CHECK(locations_of(fixed) == 63);
}

TEST_CASE("one huge transaction takes no more memory than many small ones") {
  constexpr int keys = 20'000;
  const auto bytes_after = [&](const auto& load) {
    auto map = std::make_unique<Numbers>();
    load(*map);
    CHECK(locations_of(*map) >= keys);
    const std::int64_t full = live_bytes();
    map.reset();
    return full - live_bytes();
  };
  const std::int64_t small = bytes_after([](Numbers& map) { fill(map, 0, keys); });
  const std::int64_t huge = bytes_after([](Numbers& map) {
    atomically([&](Txn& tx) {
      for (int key = 0; key < keys; ++key) map.put(tx, key, key);
    });
  });
  CHECK(huge <= small + small / 8);
  // Two stripes a key, in segments that double. The counting allocator pads a segment by up to two huge
  // pages.
  constexpr std::int64_t padding = 4 << 20;
  CHECK(small <= 4L * 64 * keys + padding);
}

TEST_CASE("filling and emptying a map again takes no more memory") {
  Numbers map;
  const auto cycle = [&] {
    fill(map, 0, 5000);
    for (int key = 0; key < 5000; ++key) atomically([&](Txn& tx) { map.remove(tx, key); });
    return live_bytes();
  };
  const std::int64_t after_one = cycle();
  CHECK(cycle() == after_one);
}

TEST_CASE("a scan of a large map conflicts with every overwrite, and size with none") {
  Numbers map;
  fill(map, 0, 9000);
  locations_of(map);
  const int key = GENERATE(3, 1500, 5000, 8999);
  const Body overwrite = [&](Txn& tx) { map.put(tx, key, -1); };
  CHECK(attempts_beside([&](Txn& tx) { map.for_each(tx, [](int, int) {}); }, overwrite) == 2);
  CHECK(attempts_beside([&](Txn& tx) { std::ignore = map.size(tx); }, overwrite) == 1);
  for (const LocationAborts& each : map.aborts_by_location())
    CHECK(each.location < tables::map_1025::locations);
}

TEST_CASE("an attempt notices a write to its key after the key has moved") {
  Numbers map;
  const int seen = atomically([&](Txn& tx) {
    const int value = map.get(tx, 777).value_or(0);
    if (tx.attempt() == 1) std::thread([&] { fill(map, 700, 1000); }).join();
    map.put(tx, -1, value);
    return value;
  });
  CHECK(seen == 777);
}

TEST_CASE("a held location keeps its keys while the map grows") {
  Numbers map;
  std::thread writer;
  irrevocably([&](Txn& tx) {
    CHECK_FALSE(map.contains(tx, 800));
    std::thread([&] {
      for (int key = 1; key < 1000; key += 2) fill(map, key, key + 1);
    }).join();
    const Statistics before = statistics();
    writer = std::thread([&] { fill(map, 800, 801); });
    await([&] { return (statistics() - before).aborts() + (statistics() - before).commits != 0; });
    CHECK_FALSE(map.contains(tx, 800));
  });
  writer.join();
  CHECK(locations_of(map) == 1024);
}

TEST_CASE("a small map that causes aborts gets more locations") {
  Numbers map;
  const auto attempts = [&] {
    return attempts_beside([&](Txn& tx) { map.put(tx, 1, 0); }, [&](Txn& tx) { map.put(tx, 9, 0); });
  };
  CHECK(attempts() == 2);
  CHECK(attempts() == 1);
}

TEST_CASE("a map that cannot allocate stripes loses no key, and grows later") {
  constexpr int keys = 3000;
  Numbers map;
  for (int n = 0; n < keys; ++n) {
    const Body put = [&](Txn& tx) { map.put(tx, n * 7919, n); };
    allocation_fuse() = {.remaining = n % 3, .persistent = n % 2 == 0};
    bool failed = false;
    try {
      atomically(put);
    } catch (const std::bad_alloc&) {
      failed = true;
    }
    allocation_fuse() = {};
    if (failed) atomically(put);
  }
  int right = 0;
  for (int n = 0; n < keys; ++n)
    right += atomically([&](Txn& tx) { return map.get(tx, n * 7919) == n; }) ? 1 : 0;
  CHECK(right == keys);
  CHECK(atomically([&](Txn& tx) { return map.size(tx); }) == keys);
  fill(map, -200, 0);
  CHECK(locations_of(map) >= keys);
}

}  // namespace proust::testing
