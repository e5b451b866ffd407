// The scheduler ends the process on a deadlock or a lost wake-up, so these pass by finishing with the right
// totals.
#include <array>
#include <limits>

#include "testing/schedule/scheduler.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/wrappers.hpp"
#include "tests/support/catch.hpp"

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

TEMPLATE_TEST_CASE("a counter near its limit loses nothing and never overflows", "[progress]", Lazy, Eager) {
  constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();
  constexpr std::array<std::int64_t, 5> amounts{1, 7, largest >> 10, largest >> 3, largest >> 1};
  unsigned refusals = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    detail::hooks::low_thresholds = seed % 2 == 0;
    Counter<tables::counter_1, Optimistic, TestType> counter(largest / 2);
    std::uint64_t expected = largest / 2;
    Scheduler::run(Scheduler::Policy::erratic, seed, 3, [&](std::size_t thread) {
      Random random(3 * seed + thread);
      for (int i = 0; i < 5; ++i) {
        const std::array added{random.pick(amounts), random.pick(amounts)};
        const std::int64_t taken = random.pick(amounts);
        const bool once = random.one_in(8);
        const std::uint64_t change = atomically([&](Txn& tx) {
          if (once) tx.become_irrevocable();
          std::uint64_t sum = 0;
          for (const std::int64_t amount : added) {
            try {
              counter.add(tx, amount);
              sum += static_cast<std::uint64_t>(amount);
            } catch (const std::overflow_error&) {
              ++refusals;
              if (counter.value(tx) <= largest - amount) FAIL("a needless overflow with seed " << seed);
            }
          }
          return i % 2 == 0 && counter.try_sub(tx, taken) ? sum - static_cast<std::uint64_t>(taken) : sum;
        });
        expected += change;
      }
    });
    const std::int64_t left = atomically([&](Txn& tx) { return counter.value(tx); });
    if (left < 0 || static_cast<std::uint64_t>(left) != expected) FAIL(left << " left with seed " << seed);
  }
  detail::hooks::low_thresholds = false;
  CHECK(refusals > 0);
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
