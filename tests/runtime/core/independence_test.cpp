// Explicit nesting, independent transactions, and the schedulers that need them.
#ifdef PROUST_HAS_TBB
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#endif

#include <coroutine>
#include <memory>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

void bump(Txn& tx, Ref<int>& ref) { ref.set(tx, ref.get(tx) + 1); }

void run_and_roll_back(const Body& body) {
  const auto failing = [&](Txn& tx) {
    body(tx);
    throw Oops{};
  };
  CHECK_THROWS_AS(atomically(failing), Oops);
}

// A coroutine that waits to be resumed once.
struct Coroutine {
  struct promise_type {
    Coroutine get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { std::terminate(); }
  };

  std::coroutine_handle<> handle;
};

Coroutine count_when_resumed(Ref<int>& count) {
  co_await std::suspend_always();
  independently([&](Txn& tx) { bump(tx, count); });
}

}  // namespace

TEST_CASE("atomically with a Txn is a nested part of that transaction, on its thread") {
  Ref<int> ref{0};
  const Body add_one = [&](Txn& tx) { bump(tx, ref); };
  run_and_roll_back([&](Txn& tx) {
    atomically(tx, add_one);
    CHECK(ref.get(tx) == 1);
    std::thread([&] { CHECK_THROWS_AS(atomically(tx, add_one), UsageError); }).join();
  });
  CHECK(read(ref) == 0);
  Txn* escaped = atomically([](Txn& tx) { return &tx; });
  CHECK_THROWS_AS(atomically(*escaped, add_one), UsageError);
}

TEST_CASE("an independent transaction neither sees nor shares the fate of the body around it") {
  Ref<int> outer{0};
  Ref<int> inner{0};
  run_and_roll_back([&](Txn& tx) {
    bump(tx, outer);
    independently([&](Txn& own) {
      CHECK(outer.get(own) == 0);
      CHECK_THROWS_AS(outer.get(tx), UsageError);
      atomically([&](Txn& part) { bump(part, inner); });
    });
    CHECK(outer.get(tx) == 1);
  });
  CHECK(read(outer) == 0);
  CHECK(read(inner) == 1);
}

TEST_CASE("an independent transaction throws where it would wait for the body around it") {
  Ref<int> held{0};
  Ref<int> free{0};
  irrevocably([&](Txn& tx) {
    bump(tx, held);
    independently([&](Txn& own) { bump(own, free); });
    CHECK_THROWS_AS(independently([&](Txn& own) { bump(own, held); }), UsageError);
    CHECK_THROWS_AS(independently([](Txn& own) { own.become_irrevocable(); }), UsageError);
  });
  const auto wait = [&](Txn& own) {
    if (held.get(own) == 1) own.retry();
  };
  atomically([&](Txn& /*tx*/) { CHECK_THROWS_AS(independently(wait), UsageError); });
  CHECK(read(held) == 1);
  CHECK(read(free) == 1);
}

#ifdef PROUST_HAS_TBB
TEST_CASE("an independent body that waits in oneTBB runs no unrelated task") {
  Ref<int> count{0};
  // With one thread, the newest task comes first, which is the unrelated one.
  tbb::task_arena(1).execute([&] {
    tbb::task_group unrelated;
    tbb::task_group inner;
    const auto failing = [&](Txn& /*tx*/) {
      inner.run([] {});
      independently(
          [&](Txn& /*own*/) { unrelated.run([&] { atomically([&](Txn& tx) { bump(tx, count); }); }); });
      inner.wait();
      throw Oops{};
    };
    CHECK_THROWS_AS(independently(failing), Oops);
    unrelated.wait();
  });
  CHECK(read(count) == 1);
}

TEST_CASE("on a oneTBB thread, nesting and every kind of result work as elsewhere") {
  Ref<int> count{0};
  int target = 0;
  tbb::task_arena(1).execute([&] {
    run_and_roll_back([&](Txn& /*tx*/) { atomically([&](Txn& part) { bump(part, count); }); });
    CHECK(&independently([&](Txn& /*tx*/) -> int& { return target; }) == &target);
    CHECK(*independently([](Txn& /*tx*/) { return std::make_unique<int>(3); }) == 3);
  });
  CHECK(read(count) == 0);
}

TEST_CASE("tasks that a body starts keep their independent transactions, wherever they run") {
  Ref<int> count{0};
  run_and_roll_back([&](Txn& /*tx*/) {
    tbb::parallel_for(0, 100, [&](int /*i*/) { independently([&](Txn& own) { bump(own, count); }); });
  });
  CHECK(read(count) == 100);
}
#endif

TEST_CASE("a coroutine keeps its transaction, whoever resumes it") {
  Ref<int> count{0};
  run_and_roll_back([job = count_when_resumed(count)](Txn& /*tx*/) { job.handle.resume(); });
  atomically([job = count_when_resumed(count)](Txn& tx) { tx.on_commit(job.handle); });
  std::thread(count_when_resumed(count).handle).join();
  CHECK(read(count) == 3);
}

}  // namespace proust::testing
