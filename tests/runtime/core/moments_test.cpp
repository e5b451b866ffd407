// Snapshots among transactions, hooks, threads and other snapshots.
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>

#include "support/overlap.hpp"
#include "support/tripwire.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

void assign(Ref<int>& ref, int value) {
  independently([&](Txn& tx) { ref.set(tx, value); });
}

}  // namespace

TEST_CASE("a snapshot runs once, returns its result, and cannot update or retry") {
  Ref<int> ref{1};
  int runs = 0;
  const int seen = snapshot([&](Txn& tx) {
    ++runs;
    assign(ref, 2);
    CHECK_THROWS_AS(ref.set(tx, 3), UsageError);
    CHECK_THROWS_AS(atomically([&](Txn& inner) { ref.set(inner, 3); }), UsageError);
    CHECK_THROWS_AS(tx.retry(), UsageError);
    CHECK_THROWS_AS(or_else(tx, [](Txn& t) { t.retry(); }, [](Txn& /*tx*/) {}), UsageError);
    CHECK(atomically([&](Txn& inner) { return ref.get(inner); }) == 1);
    CHECK(irrevocably([&](Txn& inner) { return ref.get(inner); }) == 1);
    CHECK(snapshot([&](Txn& inner) { return ref.get(inner); }) == 1);
    CHECK(independently([&](Txn& inner) { return ref.get(inner); }) == 2);
    return ref.get(tx);
  });
  CHECK((seen == 1 && runs == 1 && read(ref) == 2));
  CHECK_FALSE(atomically([](Txn& tx) { return tx.is_irrevocable(); }));
}

TEST_CASE("a snapshot starts from a hook but not from a body, and its own hooks run after it") {
  Ref<int> ref{1};
  const auto look = [&] { return snapshot([&](Txn& tx) { return ref.get(tx); }); };
  int seen = 0;
  atomically([&](Txn& tx) {
    ref.set(tx, 2);
    CHECK_THROWS_AS(look(), UsageError);
    tx.on_commit([&] { seen = look(); });
  });
  CHECK(seen == 2);
  snapshot([&](Txn& tx) { tx.on_commit([&] { atomically([&](Txn& t) { ref.set(t, 3); }); }); });
  const auto failing = [&](Txn& tx) {
    tx.on_abort([&] { seen = look(); });
    throw Oops{};
  };
  CHECK_THROWS_AS(snapshot(failing), Oops);
  CHECK(seen == 3);
}

TEST_CASE("snapshots that overlap each see their own moment") {
  Ref<int> ref{1};
  std::atomic<int> stage = 0;
  int later = 0;
  std::jthread other;
  snapshot([&](Txn& tx) {
    assign(ref, 2);
    other = std::jthread([&] {
      later = snapshot([&](Txn& second) {
        stage = 1;
        await([&] { return stage == 2; });
        return ref.get(second);
      });
    });
    await([&] { return stage == 1; });
    assign(ref, 3);
    CHECK(ref.get(tx) == 1);
  });
  assign(ref, 4);
  stage = 2;
  other.join();
  CHECK(later == 2);
}

TEST_CASE("a snapshot does not wait for the body of an irrevocable writer") {
  Ref<int> ref{1};
  int seen = 0;
  irrevocably([&](Txn& tx) {
    ref.set(tx, 2);
    std::thread([&] { seen = snapshot([&](Txn& view) { return ref.get(view); }); }).join();
  });
  CHECK(seen == 1);
}

TEST_CASE("an object that takes another's address during a snapshot does not inherit its past") {
  const auto owned = std::make_shared<int>();
  std::optional<Ref<std::shared_ptr<int>>> ref(owned);
  std::optional<Counter<>> counter(1);
  snapshot([&](Txn& tx) {
    independently([&](Txn& t) { ref->set(t, nullptr), counter->incr(t); });
    CHECK(ref->get(tx) == owned);
    ref.emplace();
    counter.emplace(5);
    independently([&](Txn& t) { counter->incr(t); });
    CHECK(ref->get(tx) == nullptr);
    CHECK(counter->value(tx) == 5);
  });
  CHECK(owned.use_count() == 1);
}

TEST_CASE("an old value keeps its objects for the snapshot, and its destructor may run a transaction") {
  Ref<int> deaths{0};
  const auto bury = [&](Ref<int>* dead) {
    delete dead;
    atomically([&](Txn& tx) { deaths.set(tx, deaths.get(tx) + 1); });
  };
  Ref<std::shared_ptr<Ref<int>>> outer{std::shared_ptr<Ref<int>>(new Ref<int>(1), bury)};
  snapshot([&](Txn& tx) {
    independently([&](Txn& t) { outer.get(t)->set(t, 2), outer.set(t, nullptr); });
    CHECK(outer.get(tx)->get(tx) == 1);
  });
  destroy_old_values();
  CHECK(read(deaths) == 1);
}

TEST_CASE("a snapshot that is lost still keeps alive what it has reached through a Ref") {
  struct Fragile {
    Fragile() = default;
    Fragile(const Fragile& /*other*/) { throw Oops{}; }
    Fragile(Fragile&&) = default;
  };
  Ref<Fragile> fragile;
  Ref<std::shared_ptr<Ref<int>>> outer{std::make_shared<Ref<int>>(1)};
  snapshot([&](Txn& tx) {
    const std::weak_ptr<Ref<int>> reached = outer.get(tx);
    commit_elsewhere([&](Txn& t) { fragile.set(t, Fragile()), outer.set(t, nullptr); });
    REQUIRE_FALSE(reached.expired());
    CHECK_THROWS_WITH(reached.lock()->get(tx), ContainsSubstring("lost"));
  });
}

TEST_CASE("a wrapped class takes part through snapshot(), and its commit may need another to get through") {
  Tripwire wire;
  Ref<int> ref{0};
  const std::function<void()> harmless = [] {};
  snapshot([&](Txn& tx) {
    independently([&](Txn& t) { wire.trip(t, harmless); });
    CHECK(wire.trips(tx) == 0);
  });

  std::pair<int, int> seen;
  std::jthread viewer;
  const std::function<void()> in_commit = [&] {
    CHECK_THROWS_AS(snapshot([](Txn& /*tx*/) {}), UsageError);
    viewer = std::jthread(
        [&] { seen = snapshot([&](Txn& tx) { return std::pair(wire.trips(tx), ref.get(tx)); }); });
    await([] { return detail::process().gate.watched(); });
    assign(ref, 1);
  };
  atomically([&](Txn& tx) { wire.trip(tx, in_commit); });
  viewer.join();
  CHECK(seen == std::pair(2, 1));
}

TEST_CASE("the child of a fork keeps its own thread's snapshot, and no other") {
  Ref<int> ref{1};
  std::atomic<int> stage = 0;
  std::jthread other([&] {
    snapshot([&](Txn& /*tx*/) {
      stage = 1;
      await([&] { return stage == 2; });
    });
  });
  await([&] { return stage == 1; });
  pid_t child = 0;
  const int seen = snapshot([&](Txn& tx) {
    child = fork();
    if (child == 0) alarm(60);
    assign(ref, 2);
    return ref.get(tx);
  });
  if (child == 0) _exit(seen == 1 && detail::process().moments.first_open() == nullptr ? 0 : 1);
  stage = 2;
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}

}  // namespace proust::testing
