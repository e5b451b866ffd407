#include <atomic>
#include <chrono>
#include <deque>
#include <thread>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

void await_sleepers(const Statistics& before, std::uint64_t count) {
  await([&] { return (statistics() - before).aborts(AbortCause::retry) >= count; });
}

}  // namespace

TEST_CASE("retry sleeps through unrelated commits and wakes for a relevant one") {
  Map<int, int> mailboxes;
  // A map that grows moves keys to other locations, which wakes their sleepers. This one has grown already.
  for (int key = 2; key < 1000; ++key) atomically([&](Txn& tx) { mailboxes.put(tx, key, 0); });
  std::atomic<int> attempts = 0;
  int received = 0;
  const Statistics before = statistics();
  std::thread receiver([&] {
    received = atomically([&](Txn& tx) {
      ++attempts;
      const auto letter = mailboxes.get(tx, 1);
      if (!letter) tx.retry();
      return *letter;
    });
  });
  await_sleepers(before, 1);
  for (int i = 0; i < 200; ++i) {
    atomically([&](Txn& tx) { mailboxes.put(tx, 2 + i, i); });
    std::this_thread::yield();
  }
  CHECK(attempts == 1);
  atomically([&](Txn& tx) { mailboxes.put(tx, 1, 42); });
  receiver.join();
  CHECK(received == 42);
  CHECK(attempts == 2);
}

TEST_CASE("sleepers that undo eager updates do not keep waking each other") {
  Counter<tables::counter_1, Pessimistic, Eager> counter{5};
  Ref<bool> open{false};
  std::atomic<int> attempts = 0;
  const auto visitor = [&] {
    atomically([&](Txn& tx) {
      ++attempts;
      counter.decr(tx);
      if (!open.get(tx)) tx.retry();
    });
  };
  const Statistics before = statistics();
  std::thread first(visitor);
  await_sleepers(before, 1);
  std::thread second(visitor);
  await_sleepers(before, 2);
  for (int i = 0; i < 200; ++i) std::this_thread::yield();
  CHECK(attempts == 2);
  atomically([&](Txn& tx) { open.set(tx, true); });
  first.join();
  second.join();
  CHECK(atomically([&](Txn& tx) { return counter.value(tx); }) == 3);
}

TEST_CASE("or_else takes the first alternative that does not retry, and leaves no trace of the others") {
  Ref<int> ref{0};
  const auto blocked = [&](Txn& tx) -> int {
    ref.set(tx, ref.get(tx) + 1);
    tx.retry();
  };
  const auto both_blocked = [&](Txn& tx) { return or_else(tx, blocked, blocked); };
  const auto open = [&](Txn& tx) { return ref.get(tx) + 7; };
  CHECK(atomically([&](Txn& tx) { return or_else(tx, blocked, both_blocked, open, blocked); }) == 7);
  CHECK(read(ref) == 0);
  const auto throws = [](Txn& /*tx*/) -> int { throw Oops{}; };
  CHECK_THROWS_AS(atomically([&](Txn& tx) { return or_else(tx, throws, open); }), Oops);
}

TEST_CASE("when every alternative retries, a change to any of them wakes the transaction") {
  PriorityQueue<int> queues[2];
  const int ready = GENERATE(0, 1);
  const auto take_from = [&](int i) {
    return [&queues, i](Txn& tx) {
      const auto job = queues[i].remove_min(tx);
      if (!job) tx.retry();
      return *job;
    };
  };
  int taken = -1;
  const Statistics before = statistics();
  std::thread worker(
      [&] { taken = atomically([&](Txn& tx) { return or_else(tx, take_from(0), take_from(1)); }); });
  await_sleepers(before, 1);
  atomically([&](Txn& tx) { queues[ready].insert(tx, 10 + ready); });
  worker.join();
  CHECK(taken == 10 + ready);
}

TEST_CASE("retry_until wakes at its deadline and then returns") {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  atomically([&](Txn& tx) { tx.retry_until(deadline); });
  CHECK(std::chrono::steady_clock::now() >= deadline);
}

TEST_CASE("a retry that could never end is reported, and rolled back") {
  Ref<int> ref{0};
  CHECK_THROWS_AS(atomically([](Txn& tx) { tx.retry(); }), UsageError);
  const auto body = [&](Txn& tx) {
    ref.set(tx, 1);
    tx.retry();
  };
  CHECK_THROWS_AS(irrevocably(body), UsageError);
  CHECK(irrevocably([&](Txn& tx) { return ref.get(tx); }) == 0);
}

TEST_CASE("code after become_irrevocable runs exactly once, in commit order") {
  Ref<int> next{0};
  std::vector<int> output;  // unsynchronized, like a stream
  run_together(6, [&](std::size_t thread) {
    for (int i = 0; i < 100; ++i) {
      atomically([&](Txn& tx) {
        const int number = next.get(tx);
        if (thread % 2 == 0) {
          tx.become_irrevocable();
          output.push_back(number);
          std::this_thread::yield();
        }
        next.set(tx, number + 1);
      });
    }
  });
  CHECK(read(next) == 600);
  CHECK(output.size() == 300);
  CHECK(std::adjacent_find(output.begin(), output.end(), std::greater_equal<>()) == output.end());
}

TEST_CASE("an irrevocable transaction does not stop those that it does not conflict with") {
  Map<int, int> map;
  irrevocably([&](Txn& tx) {
    CHECK((tx.is_irrevocable() && tx.attempt() == 1));
    map.put(tx, 1, 1);
    commit_elsewhere([&](Txn& other) { map.put(other, 2, 2); });
    CHECK(map.size(tx) == 2);
  });
}

TEST_CASE("a long reader finishes among writers that invalidate every attempt they can") {
  std::deque<Ref<long>> cells(8);
  std::atomic<bool> done = false;
  std::atomic<long> writes = 0;
  std::thread writer([&] {
    while (!done) {
      atomically([&](Txn& tx) {
        for (auto& cell : cells) cell.set(tx, cell.get(tx) + 1);
      });
      ++writes;
    }
  });
  const Statistics before = statistics();
  const unsigned attempts = atomically([&](Txn& tx) {
    const long first = cells.front().get(tx);
    // Lets a whole write through, until the reader has priority and holds the writer off.
    const long writes_then = writes;
    if (tx.attempt() <= detail::ContentionManager::conflicts_before_priority) {
      await([&] { return writes > writes_then + 1; });
    }
    const long last = cells.back().get(tx);
    CHECK(first == last);
    return tx.attempt();
  });
  done = true;
  writer.join();
  CHECK(attempts == detail::ContentionManager::conflicts_before_priority + 1);
  CHECK((statistics() - before).escalations >= 1);
}

TEST_CASE(
    "pessimistic transactions that lock in opposite orders all finish, with far more threads than cores") {
  Map<int, long, tables::map_1025, HashMap<int, long>, Pessimistic, Eager> map;
  run_together(100, [&](std::size_t thread) {
    const int first = static_cast<int>(thread % 2);
    for (int i = 0; i < 5; ++i) {
      atomically([&](Txn& tx) {
        for (const int key : {first, 1 - first}) {
          map.put(tx, key, map.get(tx, key).value_or(0) + 1);
          std::this_thread::yield();
        }
      });
    }
  });
  CHECK(atomically([&](Txn& tx) { return std::pair(map.get(tx, 0), map.get(tx, 1)); }) ==
        std::pair(std::optional(500L), std::optional(500L)));
}

}  // namespace proust::testing
