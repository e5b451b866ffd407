#include <atomic>
#include <cstddef>
#include <string>
#include <thread>
#include <tuple>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing::conflict_log_stress {
namespace {

// Each thread has a name, and a key of its own beside the one that all use.
template <class Accounts>
void blame_rightly() {
  constexpr std::size_t workers = 3;
  Accounts accounts;
  ConflictLog log;
  log.name(accounts, "accounts");
  std::atomic<std::size_t> working = workers;
  const Statistics before = statistics();
  run_together(workers + 1, [&](std::size_t self) {
    while (self == workers && working != 0) {
      ConflictLog brief;
      const Ref<int> passing;
      brief.name(passing, "passing");
      std::ignore = log.rows();
      std::this_thread::yield();
    }
    if (self == workers) return;
    for (int i = 0; i < 300; ++i) {
      atomically([&](Txn& tx) {
        tx.name(std::to_string(self));
        accounts.put(tx, i % 2 == 0 ? -1 : static_cast<int>(self), i);
        if (i % 4 < 2) std::this_thread::yield();
      });
    }
    --working;
  });

  CHECK(log.aborts() == (statistics() - before).aborts());
  for (const Conflict& row : log.rows()) {
    CAPTURE(row.place, row.loser.transaction, row.winner.transaction);
    CHECK(row.object == "accounts");
    CHECK(row.loser.transaction != row.winner.transaction);
    for (const Conflict::Side& side : {row.loser, row.winner})
      CHECK((side.key.empty() || side.key == "-1" || side.key == side.transaction));
    if (row.kind == ConflictKind::same_key) CHECK(row.place == "key -1");
  }
}

}  // namespace

TEST_CASE("a conflict log counts every abort of running threads, and blames only keys that they used") {
  blame_rightly<Map<int, int>>();
  blame_rightly<Map<int, int, Pessimistic, Eager>>();
}

TEST_CASE("conflict logs come and go while threads run") {
  Ref<int> count;
  std::atomic<std::size_t> working = 2;
  run_together(3, [&](std::size_t self) {
    while (self == 2 && working != 0) {
      const ConflictLog log;
      std::this_thread::yield();
      std::ignore = log.rows();
    }
    if (self == 2) return;
    for (int i = 0; i < 300; ++i) {
      atomically([&](Txn& tx) {
        const int seen = count.get(tx);
        std::this_thread::yield();
        tx.name("count");
        count.set(tx, seen + 1);
      });
    }
    --working;
  });
  CHECK(read(count) == 600);
}

}  // namespace proust::testing::conflict_log_stress
