// The scheduler ends the process on a deadlock or a lost wake-up, so these pass by finishing with the right
// totals.
#include <catch2/catch.hpp>

#include "testing/schedule/scheduler.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/wrappers.hpp"

namespace proust::testing {

TEST_CASE("no wake-up is lost in any interleaving", "[progress]") {
  for (const Variant& variant : bundled_variants()) {
    if (variant.kind != Kind::counter) continue;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
      const auto counter = variant.make();
      const auto perform = [&](Txn& tx, Op op) {
        Call call{op};
        return counter->perform(tx, call);
      };
      // Two producers and two consumers. A consumer first makes an update that its retry must undo.
      Scheduler::run(Scheduler::Policy::erratic, seed, 4, [&](std::size_t thread) {
        for (int i = 0; i < (thread < 2 ? 3 : 4); ++i) {
          atomically([&](Txn& tx) {
            perform(tx, Op::incr);
            for (int taken = 0; thread >= 2 && taken < 2; ++taken) {
              if (perform(tx, Op::decr) == 0) tx.retry();
            }
          });
        }
      });
      const Value left = atomically([&](Txn& tx) { return perform(tx, Op::value); });
      if (left != 0) FAIL(variant.name << " has " << left << " left with seed " << seed);
    }
  }
  SUCCEED();
}

TEST_CASE("no transaction needs more than a fixed number of attempts, however fierce the contention",
          "[progress]") {
  const auto policy = GENERATE(Scheduler::Policy::erratic, Scheduler::Policy::lockstep);
  Counter<tables::counter_1, Pessimistic, Eager> tickets{320};
  Ref<int> sold{0};
  unsigned most_attempts = 0;
  Scheduler::run(policy, 1, 32, [&](std::size_t thread) {
    for (int i = 0; i < 10; ++i) {
      atomically([&](Txn& tx) {
        most_attempts = std::max(most_attempts, tx.attempt());
        if (thread % 2 == 0) tickets.decr(tx);
        const int seen = sold.get(tx);
        for (int step = 0; step < 500; ++step) Scheduler::step();
        sold.set(tx, seen + 1);
        if (thread % 2 == 1) tickets.decr(tx);
      });
    }
  });
  CHECK(most_attempts == detail::ContentionManager::conflicts_before_priority + 1);
  CHECK(atomically([&](Txn& tx) { return sold.get(tx) == 320 && tickets.value(tx) == 0; }));
}

}  // namespace proust::testing
