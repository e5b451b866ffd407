// A ConflictLog's own life: its report, its names, its bounds, and when it opens.
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <optional>
#include <sstream>
#include <string>
#include <thread>
#include <tuple>
#include <vector>

#include "support/losing.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing::conflict_log {

TEST_CASE("a conflict log prints its rows worst first, and gives them as values") {
  Map<std::string, int> accounts{{"ann", 1}};
  Ref<int> day;
  ConflictLog log;
  log.name(day, "day");
  lose_to([&](Txn& tx) { std::ignore = day.get(tx); }, [&](Txn& tx) { day.set(tx, 1); });
  for (int i = 0; i < 2; ++i)
    lose_to([&](Txn& tx) { std::ignore = accounts.get(tx, "ann"); },
            [&](Txn& tx) { accounts.put(tx, "ann", i); });
  CHECK(log.rows().at(0).object.starts_with("map at 0x"));
  log.name(accounts, "accounts");

  std::ostringstream out;
  out << log;
  CHECK(out.str() ==
        "3 aborts\n"
        "  2  accounts, key \"ann\": loser (get) lost to winner (put)\n"
        "  1  day, a Ref: loser (get) lost to winner (set)\n");
  const Conflict worst{"accounts",
                       ConflictKind::same_key,
                       "key \"ann\"",
                       {"loser", "get", "\"ann\""},
                       {"winner", "put", "\"ann\""},
                       2,
                       0};
  CHECK(log.rows().at(0) == worst);
}

TEST_CASE("a conflict log outlives objects and keys, and gives no name to a new object at an old address") {
  ConflictLog log;
  std::optional<Map<std::string, int>> map(std::in_place);
  const auto put = [&](Txn& tx) { map->put(tx, std::string(30, 'k'), 0); };
  log.name(*map, "first");
  lose_to(put, put);
  map.emplace();
  lose_to(put, put);
  CHECK(log.rows().at(1).object.starts_with("map at"));
  log.name(*map, "second");
  map.reset();
  const std::vector<Conflict> rows = log.rows();
  REQUIRE(rows.size() == 2);
  CHECK((rows[0].object == "first" && rows[1].object == "second"));
  CHECK(rows[0].loser.key == '"' + std::string(30, 'k') + '"');
}

TEST_CASE("a nested part names only a transaction that has no name, and a name ends with its transaction") {
  Ref<int> ref;
  ConflictLog log;
  const auto part = [&](Txn& tx) {
    atomically(tx, [&](Txn& inner) { inner.name("part"), ref.set(inner, 1); });
  };
  lose_to(part, part);
  attempts_around([&](Txn& tx) { ref.set(tx, 1); }, part);
  const std::vector<Conflict> rows = log.rows();
  REQUIRE(rows.size() == 2);
  CHECK((rows[0].loser.transaction == "loser" && rows[0].winner.transaction == "winner"));
  CHECK((rows[1].loser.transaction == "unnamed" && rows[1].winner.transaction == "part"));
}

TEST_CASE("a full conflict log keeps its frequent rows and its total") {
  Map<int, int> map;
  ConflictLog log;
  const auto clash = [&](int key) {
    atomically([&](Txn& tx) {
      map.put(tx, key, 0);
      if (tx.attempt() == 1) independently([&](Txn& other) { map.put(other, key, 1); });
    });
  };
  const Statistics before = statistics();
  for (int key = 0; key < 1500; ++key) clash(key);
  for (int key = 0; key < 50; ++key) clash(-1), clash(2000 + key);
  const std::vector<Conflict> rows = log.rows();
  CHECK(rows.size() == 1024);
  CHECK((rows[0].place == "key -1" && rows[0].count == 50));
  CHECK(log.aborts() == (statistics() - before).aborts());
  CHECK(lines_of(log).back() == "in rare rows, for which there was no room");
}

TEST_CASE("a conflict log that opens in the middle of an attempt does not invent its earlier calls") {
  Map<int, int> map{{1, 0}};
  std::optional<ConflictLog> log;
  attempts_around([&](Txn& tx) { std::ignore = map.get(tx, 1); },
                  [&](Txn& tx) { log.emplace(), log->name(map, "map"), map.put(tx, 1, 1); },
                  [](Txn& tx) { tx.name("early"); });
  CHECK(only_row(*log) == "map, the location of key 1: early lost to unnamed (put)");
}

TEST_CASE("the child of a fork goes on with a conflict log") {
  Ref<int> ref;
  const ConflictLog log;
  std::atomic<bool> done = false;
  std::thread busy([&] {
    for (Ref<int> own; !done;) atomically([&](Txn& tx) { own.set(tx, 1); });
  });
  for (int round = 0; round < 5; ++round) {
    const pid_t child = fork();
    if (child == 0) {
      alarm(60);
      atomically([&](Txn& tx) {
        ref.set(tx, 1);
        if (tx.attempt() == 1) independently([&](Txn& other) { other.name("child"), ref.set(other, 2); });
      });
      _exit(log.rows().at(0).winner.transaction == "child" ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    CHECK(status == 0);
  }
  done = true;
  busy.join();
  CHECK(log.aborts() == 0);
}

}  // namespace proust::testing::conflict_log
