// A read of a whole map beside writers.

#include "proust/tables/map_16.hpp"
#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Counts the copies that one thread makes. It has no move, so a buffer that grows by copying counts too.
struct Counted {
  Counted() = default;
  Counted(const Counted& /*other*/) { ++copies; }
  Counted& operator=(const Counted&) = default;
  ~Counted() = default;

  static inline thread_local int copies = 0;
};

template <template <class...> class Container, class Locking, class Updates>
using CountedMap = Map<int, Counted, tables::map_16, Container<int, Counted>, Locking, Updates>;

constexpr int scanned_keys = 2000;

void fill_for_scan(auto& map) {
  atomically([&](Txn& tx) {
    for (int key = 0; key < scanned_keys; ++key) map.put(tx, key, {});
  });
}

}  // namespace

TEMPLATE_TEST_CASE("for_each beside a writer copies the map at most three times", "",
                   (CountedMap<HashMap, Optimistic, Lazy>), (CountedMap<HashMap, Pessimistic, Eager>),
                   (CountedMap<HashTrie, Optimistic, Lazy>)) {
  TestType map;
  fill_for_scan(map);
  std::atomic<int> writes = 0;
  const std::jthread writer([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); ++writes)
      atomically([&](Txn& tx) { map.put(tx, writes % scanned_keys, {}); });
  });
  for (int scan = 0; scan < 10; ++scan) {
    await([&, before = writes.load()] { return writes != before; });
    Counted::copies = 0;
    int visited = 0;
    atomically([&](Txn& tx) { map.for_each(tx, [&](int /*key*/, const Counted& /*value*/) { ++visited; }); });
    CHECK(visited == scanned_keys);
    CHECK(Counted::copies <= 3 * scanned_keys);
  }
}

TEST_CASE("a transaction that loses two copies of a map has priority for the third") {
  CountedMap<HashMap, Optimistic, Lazy> map;
  fill_for_scan(map);
  Ref<int> result;
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    map.for_each(tx, [](int /*key*/, const Counted& /*value*/) {});
    result.set(tx, 1);
    if (tx.attempt() < 3) commit_elsewhere([&](Txn& t) { map.put(t, 0, {}); });
  });
  CHECK((statistics() - before).aborts() == 2);
  CHECK((statistics() - before).escalations == 1);
}

}  // namespace proust::testing
