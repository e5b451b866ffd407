// Sleepers that take turns, and empty(), under the deterministic scheduler. It ends the process when a
// wake-up is lost.
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

#include "proust/core/atomically.hpp"
#include "proust/objects/map.hpp"
#include "proust/objects/ordered_set.hpp"
#include "proust/objects/queue.hpp"
#include "proust/objects/ref.hpp"
#include "testing/history/random.hpp"
#include "testing/sabotage/rules.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct ChangedItsMind {};

// Producers and consumers of every temper move `jobs` jobs each through a queue of two places. Each wait ends
// in every schedule, since a job is left over at the end. Returns the sum of the jobs taken and left.
template <class AnyQueue>
int move_jobs(std::uint64_t seed) {
  constexpr int jobs = 2;
  AnyQueue queue(2 + seed % 3);
  Ref<int> sum;
  Scheduler::run(Scheduler::Policy::erratic, seed, 8, [&](std::size_t thread) {
    Random random(8 * seed + thread);
    if (thread < 3) {
      const int together = random.one_in(2) ? jobs : 1;
      const bool single = thread == 0;  // only one may ask for two places, or two could starve each other
      for (int made = 0; made < jobs; made += single ? together : 1) {
        atomically([&](Txn& tx) {
          for (int i = 0; i < (single ? together : 1); ++i) queue.push(tx, 1);
        });
      }
      if (single) atomically([&](Txn& tx) { queue.push(tx, 1); });
    } else if (thread < 6) {
      for (int i = 0; i < jobs; ++i) atomically([&](Txn& tx) { sum.set(tx, sum.get(tx) + queue.pop(tx)); });
    } else if (thread == 6) {
      atomically([&](Txn& tx) {
        try {
          atomically(tx, [&](Txn& part) { queue.pop(part), throw ChangedItsMind{}; });
        } catch (const ChangedItsMind&) {
        }
      });
    } else {
      try {
        atomically([&](Txn& tx) { queue.pop(tx), throw ChangedItsMind{}; });
      } catch (const ChangedItsMind&) {
      }
    }
  });
  return atomically([&](Txn& tx) { return sum.get(tx) + static_cast<int>(queue.size(tx)); });
}

// Consumers that use nothing but the queue, so that only its bell can wake them.
void share_a_batch(std::uint64_t seed) {
  Queue<int> queue;
  Scheduler::run(Scheduler::Policy::erratic, seed, 5, [&](std::size_t thread) {
    atomically([&](Txn& tx) {
      if (thread == 0) {
        for (int i = 0; i < 4; ++i) queue.push(tx, i);
      } else if (thread == 1) {
        try {
          atomically(tx, [&](Txn& part) {
            queue.pop(part);
            while (queue.try_pop(part)) {
            }
            throw ChangedItsMind{};
          });
        } catch (const ChangedItsMind&) {
        }
      } else {
        queue.pop(tx);
      }
    });
  });
}

// Three producers add five keys in all. Five consumers take one each. Some first change their minds.
template <class AnySet>
bool shares_out_keys(std::uint64_t seed) {
  AnySet due;
  Scheduler::run(Scheduler::Policy::erratic, seed, 8, [&](std::size_t thread) {
    Random random(8 * seed + thread);
    const int key = 10 * random.below(3) + static_cast<int>(thread);
    const auto regretted = [&](Txn& tx) {
      try {
        atomically(tx, [&](Txn& part) {
          thread < 3 ? due.add(part, 50) : due.pop_first(part), throw ChangedItsMind{};
        });
      } catch (const ChangedItsMind&) {
      }
    };
    if (random.one_in(3)) atomically(regretted);
    atomically([&](Txn& tx) {
      if (thread >= 3) return static_cast<void>(due.pop_first(tx));
      due.add(tx, key);
      if (thread != 0) due.add(tx, -key);
    });
  });
  return atomically([&](Txn& tx) { return due.empty(tx); });
}

// Threads move the units of one key to another. Returns whether none was lost and the map never looked empty.
bool keeps_every_unit(std::uint64_t seed) {
  Map<int, int> units{{0, 3}};
  bool looked_empty = false;
  Scheduler::run(Scheduler::Policy::erratic, seed, 3, [&](std::size_t thread) {
    Random random(3 * seed + thread);
    for (int i = 0; i < 4; ++i) {
      const std::array keys{random.below(3), random.below(3)};
      atomically([&](Txn& tx) {
        looked_empty |= units.empty(tx);
        const int moved = units.remove(tx, keys[0]).value_or(0);
        if (moved != 0) units.put(tx, keys[1], units.get(tx, keys[1]).value_or(0) + moved + 1);
        if (moved != 0) units.put(tx, 3, units.get(tx, 3).value_or(0) - 1);
      });
    }
  });
  int total = 0;
  atomically([&](Txn& tx) { units.for_each(tx, [&](int /*key*/, int value) { total += value; }); });
  return total == 3 && !looked_empty;
}

}  // namespace

TEST_CASE("no turn is lost in any interleaving", "[progress]") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    share_a_batch(seed);
    if (move_jobs<Queue<int>>(seed) != 7) FAIL("lazy, seed " << seed);
    if (move_jobs<Queue<int, tables::fifo_1026, Pessimistic, Eager>>(seed) != 7) FAIL("eager, seed " << seed);
    if (!shares_out_keys<OrderedSet<int>>(seed)) FAIL("ordered, lazy, seed " << seed);
    if (!shares_out_keys<OrderedSet<int, Pessimistic, Eager>>(seed)) FAIL("ordered, eager, seed " << seed);
  }
  SUCCEED();
}

TEST_CASE("a turn that is dropped loses a wake-up", "[controls]") {
  const Rule rule = GENERATE(Rule::pass_turns, Rule::doubt_undone_calls);
  const pid_t child = fork();
  if (child == 0) {
    std::signal(SIGABRT, [](int /*signal*/) { _exit(1); });
    std::fclose(stderr);
    broken_rule = rule;
    for (std::uint64_t seed = 0; seed < 400; ++seed) share_a_batch(seed);
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  CHECK(WEXITSTATUS(status) == 1);
}

TEST_CASE("repeating empty() leaves the claims of a map's other calls alone", "[controls]") {
  const auto failures = [] {
    int count = 0;
    for (std::uint64_t seed = 0; seed < 500; ++seed) count += keeps_every_unit(seed) ? 0 : 1;
    return count;
  };
  CHECK(failures() == 0);
  broken_rule = Rule::keep_final_claims;
  CHECK(failures() > 0);
  broken_rule.reset();
}

}  // namespace proust::testing
