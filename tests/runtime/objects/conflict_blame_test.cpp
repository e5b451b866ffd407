// Whom a ConflictLog blames for an abort, and where.
#include <array>
#include <atomic>
#include <cstddef>
#include <functional>
#include <string>
#include <thread>
#include <tuple>

#include "proust/tables/map_16.hpp"
#include "support/losing.hpp"
#include "support/stock_table.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing::conflict_log {
namespace {

// Another key at the same location.
int neighbour_of(Map<int, int, tables::map_16>& map, int key) {
  for (int other = key + 1;; ++other) {
    if (attempts_around([&](Txn& tx) { std::ignore = map.get(tx, key); },
                        [&](Txn& tx) { map.put(tx, other, 0); }) > 1)
      return other;
  }
}

// Runs a function in the middle of a commit.
class Pause {
 public:
  void at_commit(Txn& tx, const std::function<void()>& function) {
    const auto look = [](const Base& /*base*/) { return Seen{}; };
    object_.update<"pile">(tx, look, [&](const Seen& /*seen*/) { return Edit{&function}; }, 0);
  }

 private:
  struct Base {
    [[nodiscard]] static Base snapshot() { return {true}; }
    bool is_copy = false;
  };
  struct Seen {
    [[nodiscard]] static int height() { return 0; }
  };
  struct Edit {
    void apply(Base& base) const { base.is_copy ? void() : (*function)(); }
    void undo(Base& /*base*/) const {}
    const std::function<void()>* function;
  };

  Object<StockTable, Base> object_;
};

template <class Keyed>
void check_keys_and_size(const std::string& update) {
  Keyed keyed;
  const auto add = [&](int key) {
    return [&, key](Txn& tx) {
      if constexpr (requires { keyed.put(tx, key, 1); }) {
        keyed.put(tx, key, 1);
      } else {
        keyed.add(tx, key);
      }
    };
  };
  ConflictLog log;
  log.name(keyed, "keyed");
  lose_to(add(7), add(7));
  CHECK(only_row(log) == "keyed, key 7: loser (" + update + ") lost to winner (" + update + ")");

  ConflictLog sizes;
  sizes.name(keyed, "keyed");
  lose_to([&](Txn& tx) { std::ignore = keyed.size(tx); }, add(8));
  CHECK(only_row(sizes) == "keyed, the size: loser (size) lost to winner (" + update + ")");
  CHECK(log.aborts() == 2);
}

template <class Locking, class Updates>
void check_each_object() {
  check_keys_and_size<Map<int, int, Locking, Updates>>("put");
  check_keys_and_size<Set<int, Locking, Updates>>("add");
  check_keys_and_size<OrderedMap<int, int, Locking, Updates>>("put");

  Counter<tables::counter_1, Locking, Updates> counter;
  Queue<int, Locking, Updates> jobs{1, 2, 3};
  PriorityQueue<int, Locking, Updates> ranks{1, 2, 3};
  ConflictLog log;
  log.name(counter, "counter");
  log.name(jobs, "jobs");
  log.name(ranks, "ranks");
  lose_to([&](Txn& tx) { std::ignore = counter.value(tx); }, [&](Txn& tx) { counter.incr(tx); });
  lose_to([&](Txn& tx) { jobs.try_pop(tx); }, [&](Txn& tx) { jobs.try_pop(tx); });
  lose_to([&](Txn& tx) { std::ignore = ranks.contains(tx, 9); }, [&](Txn& tx) { ranks.insert(tx, 9); });
  lose_to([&](Txn& tx) { ranks.remove_min(tx); }, [&](Txn& tx) { ranks.remove_min(tx); });
  CHECK(lines_of(log) == Lines{"counter, the value: loser (value) lost to winner (incr)",
                               "jobs, the front of the queue: loser (pop) lost to winner (pop)",
                               "ranks, key 9: loser (contains) lost to winner (insert)",
                               "ranks, the least element: loser (remove_min) lost to winner (remove_min)"});
}

}  // namespace

TEST_CASE("a conflict log names the object, the key and both transactions under each strategy") {
  check_each_object<Optimistic, Lazy>();
  check_each_object<Optimistic, Eager>();
  check_each_object<Pessimistic, Lazy>();
  check_each_object<Pessimistic, Eager>();
}

TEST_CASE("a conflict log tells a shared location from a shared key") {
  Map<int, int, tables::map_16> map;
  const int other = neighbour_of(map, 1);
  const auto get = [&](Txn& tx) { std::ignore = map.get(tx, 1); };
  const auto put = [&](int key) { return [&, key](Txn& tx) { map.put(tx, key, 0); }; };
  ConflictLog log;
  log.name(map, "map");

  SECTION("two keys") {
    lose_to(get, put(other));
    CHECK(only_row(log) == "map, keys 1 and " + std::to_string(other) +
                               " only share a location: loser (get) lost to winner (put)");
    CHECK(log.rows().at(0).kind == ConflictKind::shared_location);
  }
  SECTION("a later commit on another key has replaced the winner's stamp") {
    attempts_around(get, [&](Txn& tx) {
      tx.name("bystander");
      independently([&](Txn& first) { first.name("culprit"), map.put(first, 1, 0); });
      map.put(tx, other, 0);
    });
    CHECK(only_row(log) == "map, key 1: unnamed (get) lost to culprit (put)");
  }
  SECTION("the call that meets the winner's key only reveals that an earlier one is out of date") {
    attempts_around(get, put(other), [&](Txn& tx) { std::ignore = map.get(tx, other); });
    CHECK(log.rows().at(0).place == "keys 1 and " + std::to_string(other) + " only share a location");
  }
  SECTION("an earlier commit on the same key is not to blame") {
    commit_elsewhere(put(1));
    commit_elsewhere(put(other));
    lose_to(get, put(other));
    CHECK(log.rows().at(0).kind == ConflictKind::shared_location);
  }
  SECTION("the loser's call is no longer on record") {
    Map<int, int> others;
    attempts_around(
        [&](Txn& tx) {
          get(tx);
          for (int key = 0; key < 5000; ++key) std::ignore = others.get(tx, key);
        },
        put(other));
    CHECK(only_row(log) ==
          "map, the location of key " + std::to_string(other) + ": unnamed lost to unnamed (put)");
  }
  SECTION("the winner is no longer on record") {
    Ref<int> elsewhere;
    attempts_around(get, [&](Txn& /*tx*/) {
      independently(put(1));
      for (int i = 0; i < 2100; ++i) independently([&](Txn& tx) { elsewhere.set(tx, i); });
    });
    CHECK(only_row(log) == "map, the location of key 1: unnamed (get) lost to unknown");
  }
}

TEST_CASE("a conflict log names a holder, and not a transaction that has let go") {
  Map<int, int, Pessimistic> map{{1, 0}};
  Ref<bool> done;
  ConflictLog log;
  log.name(map, "map");
  const Statistics before = statistics();
  std::thread sleeper([&] {
    atomically([&](Txn& tx) {
      tx.name("sleeper");
      if (!done.get(tx) && map.get(tx, 1) == 0) tx.retry();
    });
  });
  await([&] { return (statistics() - before).aborts(AbortCause::retry) == 1; });
  lose_to([&](Txn& tx) { map.put(tx, 1, 0); }, [&](Txn& tx) { std::ignore = map.get(tx, 1); });
  CHECK(only_row(log) == "map, key 1: loser (put) lost to winner (get)");
  atomically([&](Txn& tx) { done.set(tx, true); });
  sleeper.join();
}

TEST_CASE(
    "a conflict log names a commit that is under way, and not a body that has the same update pending") {
  Ref<int> ref;
  Pause pause;
  ConflictLog log;
  log.name(ref, "ref");
  std::atomic<int> stage = 0;
  const auto reach = [&](int next) { stage = next, await([&] { return stage == 3; }); };
  run_together(3, [&](std::size_t self) {
    await([&] { return stage == static_cast<int>(self); });
    const std::function<void()> in_commit = [&] { reach(2); };
    try {
      atomically([&](Txn& tx) {
        tx.name(std::array{"bystander", "winner", "loser"}[self]);
        if (self == 2) tx.on_abort([&] { stage = 3, throw Oops{}; });
        ref.set(tx, 1);
        if (self == 1) pause.at_commit(tx, in_commit);
        if (self == 0) reach(1), throw Oops{};
      });
    } catch (const Oops&) {
    }
  });
  CHECK(only_row(log) == "ref, a Ref: loser (set) lost to winner (set)");
}

TEST_CASE("a conflict log has words for what is no key") {
  ConflictLog log;
  SECTION("a scan of a map") {
    Map<int, int> map{{1, 1}};
    log.name(map, "map");
    lose_to([&](Txn& tx) { map.for_each(tx, [](int, int) {}); }, [&](Txn& tx) { map.put(tx, 1, 2); });
    CHECK(only_row(log) == "map, a scan: loser (for_each) lost to winner (put)");
  }
  SECTION("the growth of a map, which its locations follow a part at a time") {
    Map<int, int> map;
    log.name(map, "map");
    atomically([&](Txn& tx) {
      for (int key = 0; key < 10000; ++key) map.put(tx, key, 0);
    });
    const auto get = [&](Txn& tx) { std::ignore = map.get(tx, 1); };
    attempts_around(get, get);
    CHECK(only_row(log) == "map, a change in the number of its locations: unnamed (get) lost to unnamed");
  }
  SECTION("an ordered map") {
    OrderedMap<int, int> map{{10, 1}, {20, 1}};
    log.name(map, "map");
    const auto put = [&](int key) { return [&, key](Txn& tx) { map.put(tx, key, 0); }; };
    lose_to([&](Txn& tx) { map.for_range(tx, 0, 30, [](int, int) {}); }, put(15));
    lose_to([&](Txn& tx) { map.try_pop_first(tx); }, [&](Txn& tx) { map.try_pop_first(tx); });
    lose_to([&](Txn& tx) { std::ignore = map.get(tx, 20); }, put(19));
    CHECK(lines_of(log) ==
          Lines{"map, a scan: loser (scan) lost to winner (put)",
                "map, keys 20 and 19 only share a location: loser (find) lost to winner (put)",
                "map, the first entry: loser (first) lost to winner (remove)"});
  }
  SECTION("the later of two appends to an ordered map") {
    OrderedMap<int, int> map;
    log.name(map, "map");
    lose_to([&](Txn& tx) { map.put(tx, 1, 0), map.put(tx, 2, 0); }, [&](Txn& tx) { map.put(tx, 2, 1); });
    CHECK(only_row(log) == "map, key 2: loser (put) lost to winner (put)");
  }
  SECTION("the back of a queue") {
    Queue<int, Pessimistic> queue;
    log.name(queue, "queue");
    lose_to([&](Txn& tx) { queue.push(tx, 1); }, [&](Txn& tx) { queue.push(tx, 2); });
    CHECK(only_row(log) == "queue, the back of the queue: loser (push) lost to winner (push)");
  }
  SECTION("a counter, also once it is divided") {
    Counter<> counter;
    log.name(counter, "counter");
    const auto add = [&](Txn& tx) { counter.incr(tx); };
    const auto read = [&](Txn& tx) { std::ignore = counter.value(tx); };
    lose_to(read, add);
    for (int i = 0; i < 20; ++i) atomically(add), commit_elsewhere(add);
    lose_to(read, add);
    CHECK(only_row(log) == "counter, the value: loser (value) lost to winner (incr)");
    CHECK(log.aborts() == 2);
  }
}

TEST_CASE(
    "a conflict log leaves out a conflict that changed no result, and keeps the call that it interrupted") {
  Counter<> counter{5};
  Map<int, int> map{{1, 0}};
  ConflictLog log;
  log.name(map, "map");
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    counter.decr(tx);
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { counter.decr(other), map.put(other, 1, 1); });
    std::ignore = map.get(tx, 1);  // it catches up, which repeats the decr
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { map.put(other, 1, 2); });
  });
  CHECK((statistics() - before).saved_aborts == 1);
  CHECK(only_row(log) == "map, key 1: unnamed (get) lost to unnamed (put)");
}

}  // namespace proust::testing::conflict_log
