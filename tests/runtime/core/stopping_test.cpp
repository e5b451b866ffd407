// Ending a wait from outside. Most of these pass by finishing.
#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <thread>
#include <utility>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {

TEST_CASE("a stop request ends each wait on its token, whenever it comes") {
  for (int round = 0; round < 50; ++round) {
    Ref<bool> never;
    std::stop_source source;
    std::atomic<int> sleeps = 0;
    std::atomic<unsigned> attempts = 0;
    const auto wait = [&](bool reads) {
      attempts += atomically([&](Txn& tx) {
        tx.on_abort([&] { ++sleeps; });
        if (!reads || !never.get(tx)) tx.retry(source.get_token());
        return tx.attempt();
      });
    };
    {
      const std::jthread reader(wait, true);
      const std::jthread idler(wait, false);
      await([&] { return sleeps >= round % 3; });
      source.request_stop();
    }
    REQUIRE(attempts <= 4);
  }
}

TEST_CASE("a wait on a token also ends by a commit, and any alternative's token ends or_else") {
  Ref<bool> ready;
  std::stop_source first;
  std::stop_source second;
  std::atomic<int> sleeps = 0;
  const std::jthread helper([&] {
    await([&] { return sleeps == 1; });
    atomically([&](Txn& tx) { ready.set(tx, true); });
    await([&] { return sleeps == 2; });
    first.request_stop();
  });
  atomically([&](Txn& tx) {
    tx.on_abort([&] { sleeps = 1; });
    if (!ready.get(tx)) tx.retry(second.get_token());
  });
  const auto waits_on = [](const std::stop_source& source, int answer) {
    return [&source, answer](Txn& tx) { return tx.retry(source.get_token()), answer; };
  };
  CHECK(atomically([&](Txn& tx) {
          tx.on_abort([&] { sleeps = 2; });
          return or_else(tx, waits_on(first, 1), waits_on(second, 2));
        }) == 1);
}

TEST_CASE("a token that cannot stop is no reason to wait") {
  CHECK_THROWS_AS(atomically([](Txn& tx) { tx.retry(std::stop_token()); }), UsageError);
}

// libc++ cannot pass a forced unwinding on, and the sanitizers lose track of one.
#if defined(__GLIBCXX__) && defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
namespace {

class PosixThread {
 public:
  explicit PosixThread(std::function<void()> work) : work_(std::move(work)) {
    const auto run = [](void* self) -> void* { return static_cast<PosixThread*>(self)->work_(), nullptr; };
    REQUIRE(pthread_create(&thread_, nullptr, run, this) == 0);
  }

  void cancel() const { pthread_cancel(thread_); }

  [[nodiscard]] bool ends_by_cancellation() const {
    void* result = nullptr;
    return pthread_join(thread_, &result) == 0 && result == PTHREAD_CANCELED;
  }

 private:
  std::function<void()> work_;
  pthread_t thread_{};
};

}  // namespace

TEST_CASE("a consumer that is cancelled in its sleep leaves the job to the next") {
  const bool has_deadline = GENERATE(false, true);
  Queue<int> jobs;
  std::atomic<int> sleeps = 0;
  const auto consume = [&] {
    atomically([&](Txn& tx) {
      tx.on_abort([&] { ++sleeps; });
      if (!jobs.try_pop(tx)) has_deadline ? tx.retry_for(std::chrono::hours(1)) : tx.retry();
    });
  };
  const PosixThread first(consume);
  await([&] { return sleeps == 1; });
  std::thread second(consume);
  await([&] { return sleeps == 2; });
  first.cancel();
  CHECK(first.ends_by_cancellation());
  atomically([&](Txn& tx) { jobs.push(tx, 1); });
  second.join();
  CHECK(atomically([&](Txn& tx) { return jobs.empty(tx); }));
}

TEST_CASE("a thread that is cancelled in a body rolls back and holds nothing") {
  enum Where { in_body, when_irrevocable, when_doomed, in_alternative };
  const Where where = GENERATE(in_body, when_irrevocable, when_doomed, in_alternative);
  Queue<int, tables::fifo_1026, Pessimistic, Eager> jobs;
  std::atomic<bool> hook_ran = false;
  const Body body = [&](Txn& tx) {
    if (where == when_irrevocable) tx.become_irrevocable();
    tx.on_abort([&] { hook_ran = true; });
    jobs.push(tx, 1);
    try {
      if (where >= when_doomed) tx.retry();
    } catch (...) {
    }
    pthread_cancel(pthread_self());
    pthread_testcancel();
  };
  const Body nothing_else = [](Txn& /*tx*/) {};
  const PosixThread worker([&] {
    atomically([&](Txn& tx) { where == in_alternative ? or_else(tx, body, nothing_else) : body(tx); });
  });
  CHECK(worker.ends_by_cancellation());
  CHECK(hook_ran);
  CHECK(irrevocably([&](Txn& tx) { return jobs.empty(tx); }));
}

TEST_CASE("a thread that is cancelled in a snapshot closes it") {
  Ref<std::shared_ptr<int>> ref{std::make_shared<int>()};
  const std::weak_ptr<int> old = read(ref);
  std::atomic<bool> open = false;
  const PosixThread viewer([&] {
    snapshot([&](Txn& /*tx*/) {
      for (open = true;;) pause();
    });
  });
  await([&] { return open.load(); });
  atomically([&](Txn& tx) { ref.set(tx, nullptr); });
  CHECK_FALSE(old.expired());
  viewer.cancel();
  CHECK(viewer.ends_by_cancellation());
  destroy_old_values();
  CHECK(old.expired());
}

TEST_CASE("a commit that is cancelled while it saves an element for a snapshot changes nothing") {
  struct Job {
    Job(int rank, int& fuse) : number(rank), copies_left(&fuse) {}
    Job(const Job& other) : number(other.number), copies_left(other.copies_left) {
      if (--*copies_left == 0) pthread_cancel(pthread_self()), pthread_testcancel();
    }
    Job(Job&&) noexcept = default;
    Job& operator=(Job&&) noexcept = default;
    bool operator<(const Job& other) const { return number < other.number; }

    int number;
    int* copies_left;
  };
  // For each of two snapshots, the commit copies the least element beforehand, and each removed one after.
  const int fatal_copy = GENERATE(range(1, 7));
  int copies_left = -1;
  PriorityQueue<Job> jobs{Job(1, copies_left), Job(2, copies_left), Job(3, copies_left)};
  const auto remove_two = [&](Txn& tx) {
    jobs.remove_min(tx), jobs.remove_min(tx);
    copies_left = fatal_copy;
  };
  bool cancelled = false;
  snapshot([&](Txn& /*first*/) {
    std::thread([&] {
      snapshot([&](Txn& /*second*/) {
        cancelled = PosixThread([&] { atomically(remove_two); }).ends_by_cancellation();
      });
    }).join();
  });
  CHECK(cancelled);
  CHECK(atomically([&](Txn& tx) { return jobs.size(tx); }) == 3);
  CHECK(atomically([&](Txn& tx) { return jobs.min(tx)->number; }) == 1);
}

TEST_CASE("a cancellation waits for hooks, and for a transaction that waits for another") {
  const bool wants_priority = GENERATE(false, true);
  std::atomic<bool> started = false;
  std::atomic<bool> hook_ended = false;
  std::optional<PosixThread> worker;
  const auto work = [&] {
    pthread_cancel(pthread_self());
    started = true;
    atomically([&](Txn& tx) {
      if (wants_priority) tx.become_irrevocable();
      tx.on_commit([&] {
        pthread_testcancel();
        hook_ended = true;
      });
    });
    for (detail::Waiter waiter; waiter.pauses() <= detail::Waiter::spins + detail::Waiter::yields;)
      waiter.pause();
    pthread_testcancel();
  };
  irrevocably([&](Txn& /*tx*/) {
    worker.emplace(work);
    await([&] { return started.load(); });
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  });
  CHECK(worker->ends_by_cancellation());
  CHECK(hook_ended);
}
#endif

}  // namespace proust::testing
