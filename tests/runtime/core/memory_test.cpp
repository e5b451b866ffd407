#include <deque>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "testing/subjects/catalog.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {

TEST_CASE("a small transaction allocates nothing in the steady state") {
  Map<int, long> map;
  Set<int> set;
  Counter counter;
  Ref<long> ref{0};
  int hooks_run = 0;
  const auto work = [&] {
    for (int round = 0; round < 200; ++round) {
      atomically([&](Txn& tx) {
        for (int key = round; key < round + 16; ++key) {
          if (!map.remove(tx, key)) map.put(tx, key, ref.exchange(tx, key));
          if (!set.remove(tx, key)) set.add(tx, key);
          counter.incr(tx);
        }
        atomically([&](Txn& inner) { counter.decr(inner); });
        tx.on_commit([&] { ++hooks_run; });
      });
    }
  };
  work();
  const std::uint64_t before = allocations_by_this_thread();
  work();
  const std::uint64_t after = allocations_by_this_thread();
  CHECK(after == before);
  CHECK(hooks_run == 400);
}

TEST_CASE("memory stays flat while keys keep changing, transactions abort, and threads come and go") {
  for (const Variant& variant : bundled_variants()) {
    const auto subject = variant.make();
    const auto [grow, shrink] = grow_and_shrink(variant.kind);
    const auto perform = [&](Call call, bool fail) {
      try {
        atomically([&](Txn& tx) {
          subject->perform(tx, call);
          if (fail) throw Oops{};
        });
      } catch (const Oops&) {
        return;
      }
    };
    Value key = 10;
    const auto churn = [&, grow = grow, shrink = shrink](int generations) {
      for (int generation = 0; generation < generations; ++generation) {
        std::thread([&] {
          for (int i = 0; i < 100; ++i, ++key) {
            perform({grow, key}, false);
            // At this distance the two never share a stripe, for which a small map would grow to 64 KiB.
            perform({grow, key + 2'000'000}, true);
            perform({shrink, key}, false);
          }
        }).join();
      }
    };
    // An element that stays on top keeps lazily deleted ones from surfacing.
    perform({grow, 500'000}, false);
    churn(5);
    const std::int64_t before = live_bytes();
    churn(15);
    const std::int64_t growth = live_bytes() - before;
    INFO(variant.name);
    CHECK(growth < 8000);  // 1,500 rounds that each leaked the smallest block would make 36,000
  }
}

TEST_CASE("a huge transaction gives its memory back") {
  std::deque<Ref<long>> cells(100'000);
  atomically([&](Txn& tx) { cells[0].set(tx, 1); });
  const std::int64_t before = live_bytes();
  atomically([&](Txn& tx) {
    for (auto& cell : cells) cell.set(tx, 2);
  });
  const std::int64_t kept = live_bytes() - before;
  CHECK(kept < 1'200'000);
  CHECK(read(cells.back()) == 2);
}

}  // namespace proust::testing
