#include <atomic>
#include <chrono>
#include <stop_token>
#include <thread>
#include <vector>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Threads that each run one transaction. Each is asleep before the next starts, so they wait in this order.
class Line {
 public:
  void join(const Body& body) {
    const int asleep = sleeps_;
    threads_.emplace_back([this, body] {
      atomically([&](Txn& tx) {
        ++attempts_;
        tx.on_abort([this] { ++sleeps_; });
        body(tx);
      });
      ++done_;
    });
    await([&] { return sleeps_ > asleep; });
  }

  void await_done(int count) const {
    await([&] { return done_ >= count; });
  }
  [[nodiscard]] int attempts() const { return attempts_; }

 private:
  std::atomic<int> attempts_ = 0;
  std::atomic<int> sleeps_ = 0;
  std::atomic<int> done_ = 0;
  std::vector<std::jthread> threads_;
};

void expect_one_wake_up_each(const Body& wait, const Body& release) {
  constexpr int sleepers = 32;
  Line line;
  for (int i = 0; i < sleepers; ++i) line.join(wait);
  for (int i = 1; i <= sleepers; ++i) {
    atomically(release);
    line.await_done(i);
  }
  CHECK(line.attempts() <= 2 * sleepers + sleepers / 2);  // waking everyone would take 560
}

}  // namespace

TEST_CASE("a job wakes one idle consumer, and a free place one producer") {
  Queue<int> jobs;
  expect_one_wake_up_each([&](Txn& tx) { jobs.pop(tx); }, [&](Txn& tx) { jobs.push(tx, 1); });

  PriorityQueue<int> urgent;
  const Body take = [&](Txn& tx) {
    if (!urgent.remove_min(tx)) tx.retry();
  };
  expect_one_wake_up_each(take, [&](Txn& tx) { urgent.insert(tx, 1); });

  Queue<int> narrow(1);
  atomically([&](Txn& tx) { narrow.push(tx, 0); });
  expect_one_wake_up_each([&](Txn& tx) { narrow.push(tx, 1); }, [&](Txn& tx) { narrow.pop(tx); });

  OrderedMap<int, int> due;
  const Body put = [&](Txn& tx) { due.put(tx, 1, 0); };
  expect_one_wake_up_each([&](Txn& tx) { due.pop_first(tx); }, put);

  const std::stop_source stop;
  expect_one_wake_up_each(
      [&](Txn& tx) {
        if (!due.try_pop_last(tx)) tx.retry(stop.get_token());
      },
      put);
}

TEST_CASE("closing a Queue wakes every consumer and producer") {
  Queue<int> empty;
  Queue<int> full{Capacity{1}};
  atomically([&](Txn& tx) { full.push(tx, 0); });
  std::atomic<int> refused = 0;
  Line line;
  for (int i = 0; i < 6; ++i) {
    line.join([&, i](Txn& tx) {
      try {
        i % 2 == 0 ? static_cast<void>(empty.pop(tx)) : full.push(tx, 1);
      } catch (const Closed&) {
        tx.on_commit([&] { ++refused; });
      }
    });
  }
  atomically([&](Txn& tx) { empty.close(tx), full.close(tx); });
  line.await_done(6);
  CHECK(refused == 6);
}

// This passes by finishing.
TEST_CASE("a sleeper that leaves the job passes its turn on") {
  Queue<int> jobs;
  Ref<bool> closed;
  const auto pop_if = [&](auto wanted) {
    return [&, wanted](Txn& tx) {
      if (!closed.get(tx) && !wanted(jobs.pop(tx))) tx.retry();
    };
  };
  Line line;
  line.join(pop_if([](int job) { return job == 0; }));
  line.join([&](Txn& tx) {
    if (jobs.empty(tx)) tx.retry();
  });
  line.join([&](Txn& tx) {
    try {
      atomically(tx, [&](Txn& part) { jobs.pop(part), throw Oops{}; });
    } catch (const Oops&) {
    }
  });
  line.join([&](Txn& tx) {
    if (tx.attempt() == 1) jobs.pop(tx);
  });
  for (int i = 0; i < 3; ++i) line.join(pop_if([](int /*job*/) { return true; }));
  atomically([&](Txn& tx) { jobs.push(tx, 1), jobs.push(tx, 2), jobs.push(tx, 3); });
  line.await_done(6);
  CHECK(atomically([&](Txn& tx) { return closed.set(tx, true), jobs.empty(tx); }));
}

// This passes by finishing.
TEST_CASE("a sleeper's abort hook may wait without keeping a job from the next sleeper") {
  const bool job_comes_first = GENERATE(false, true);
  Queue<int> jobs;
  Ref<bool> served;
  std::atomic<bool> in_hook = false;
  std::atomic<bool> may_wait = !job_comes_first;
  std::atomic<bool> waiting = false;
  const auto hook = [&] {
    in_hook = true;
    await([&] { return may_wait.load(); });
    atomically([&](Txn& tx) {
      tx.on_abort([&] { waiting = true; });
      if (!served.get(tx)) tx.retry();
    });
  };
  const std::jthread first([&] {
    atomically([&](Txn& tx) {
      if (tx.attempt() == 1) tx.on_abort(hook), jobs.pop(tx);
    });
  });
  await([&] { return job_comes_first ? in_hook.load() : waiting.load(); });
  Line line;
  line.join([&](Txn& tx) { jobs.pop(tx), served.set(tx, true); });
  atomically([&](Txn& tx) { jobs.push(tx, 1); });
  may_wait = true;
  line.await_done(1);
  CHECK(read(served));
}

// This passes by finishing.
TEST_CASE("a woken body passes its turn on when an independent transaction in it waits") {
  Queue<int> jobs;
  Ref<bool> served;
  Line line;
  line.join([&](Txn& tx) {
    if (tx.attempt() == 1) jobs.pop(tx);
    independently([&](Txn& inner) {
      if (!served.get(inner)) inner.retry_for(std::chrono::hours(1));
    });
  });
  line.join([&](Txn& tx) { jobs.pop(tx), served.set(tx, true); });
  atomically([&](Txn& tx) { jobs.push(tx, 1); });
  line.await_done(2);
  CHECK(read(served));
}

TEST_CASE("retry_for counts from the first attempt, however often the transaction wakes") {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  Ref<int> noise;
  std::atomic<bool> over = false;
  std::jthread disturber([&] {
    while (!over) atomically([&](Txn& tx) { noise.modify(tx, [](int n) { return n ^ 1; }); });
  });
  const auto start = Clock::now();
  atomically([&](Txn& tx) {
    std::ignore = noise.get(tx);
    tx.retry_for(20ms);
  });
  over = true;
  CHECK(Clock::now() - start >= 20ms);

  // The time that a plain retry has taken counts, and the next transaction starts afresh.
  const unsigned attempts = atomically([&](Txn& tx) {
    if (tx.attempt() == 1) tx.retry_until(Clock::now() + 20ms);
    tx.retry_for(10ms);
    tx.retry_for(-1s);
    return tx.attempt();
  });
  CHECK(attempts <= 2);
  const auto again = Clock::now();
  atomically([&](Txn& tx) { tx.retry_for(std::chrono::duration<double>(0.005)); });
  CHECK(Clock::now() - again >= 5ms);

  Queue<int> jobs;
  Line line;
  line.join([&](Txn& tx) {
    if (!jobs.try_pop(tx)) tx.retry_for(std::chrono::hours::max());
  });
  atomically([&](Txn& tx) { jobs.push(tx, 1); });
  line.await_done(1);
  CHECK(atomically([&](Txn& tx) { return jobs.empty(tx); }));
}

}  // namespace proust::testing
