// Locations that are hot in mode `up`, and so split into lanes.
#include <array>
#include <atomic>

#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

constexpr int turns = 1200;

// Two threads commit alternately, which is what makes a location hot.
void take_turns(const Body& body) {
  for (int i = 0; i < turns / 2; ++i) {
    atomically(body);
    const detail::SpareTxn second_thread;
    atomically(body);
  }
}

// A sum that lends its lanes, and so learns of the split.
struct Sum {
  [[nodiscard]] detail::Location& lend_lane(std::size_t lane) const noexcept {
    split = true;
    return lanes.at(lane);
  }

  std::atomic<std::int64_t> value{0};
  mutable std::array<detail::Location, detail::most_lanes> lanes;
  mutable bool split = false;
};

// With more locations than it uses.
struct WideTable : tables::counter_1 {
  static constexpr std::size_t locations = 4;
};

// A counter without escrow, which tells whether its location has split.
template <class Table>
class OpenCounter {
 public:
  void incr(Txn& tx) { object_.template post<"incr">(tx, look, Seen{}, Add{1}); }
  void decr(Txn& tx) {
    object_.template update<"decr">(tx, look, [](Seen seen) { return Add{seen.count > 0 ? -1 : 0}; });
  }
  [[nodiscard]] bool is_split() const { return object_.base().split; }

 private:
  struct Seen {
    [[nodiscard]] std::int64_t c() const { return count; }

    std::int64_t count;
  };

  struct Add {
    void apply(Sum& sum) const { sum.value += amount; }
    void undo(Sum& sum) const { sum.value -= amount; }

    std::int64_t amount;
  };

  static Seen look(const Sum& sum) { return {sum.value}; }

  Object<Table, Sum, Optimistic, Eager> object_;
};

}  // namespace

TEMPLATE_TEST_CASE("a location splits under increments, but not if many updates observe it", "",
                   tables::counter_1, WideTable) {
  OpenCounter<TestType> counter;
  Random random(1);
  const auto mostly_increment = [&](Txn& tx) { random.one_in(10) ? counter.decr(tx) : counter.incr(tx); };
  for (int round = 0; round < 10; ++round) take_turns(mostly_increment);
  CHECK_FALSE(counter.is_split());
  take_turns([&](Txn& tx) { counter.incr(tx); });
  CHECK(counter.is_split());
}

TEST_CASE("a hot counter still never aborts an increment, and still invalidates and wakes its readers") {
  Counter counter;
  const Body increment = [&](Txn& tx) { counter.incr(tx); };
  const Statistics before = statistics();
  take_turns(increment);
  CHECK(aborts_when_overlapping(increment, increment) == 0);
  CHECK((statistics() - before).aborts() == 0);

  Ref<std::int64_t> copy;
  atomically([&](Txn& tx) {
    copy.set(tx, counter.value(tx));
    if (tx.attempt() == 1) commit_elsewhere(increment);
  });
  CHECK(read(copy) == turns + 3);

  std::thread sleeper([&] {
    atomically([&](Txn& tx) {
      if (counter.value(tx) == turns + 3) tx.retry();
    });
  });
  await([&] { return (statistics() - before).aborts(AbortCause::retry) == 1; });
  atomically(increment);
  sleeper.join();
}

TEST_CASE("a divided counter and a map with a split size stay equal under real threads") {
  const std::size_t threads = GENERATE(2U, 8U, 64U);
  Map<long, long> map;
  Counter counter;
  std::atomic<long> next_key = 0;
  const Body grow = [&](Txn& tx) {
    map.put(tx, next_key++, 0);
    counter.incr(tx);
  };
  take_turns(grow);
  std::atomic<int> disagreements = 0;
  const Body compare = [&](Txn& tx) {
    if (static_cast<std::int64_t>(map.size(tx)) != counter.value(tx)) ++disagreements;
  };
  run_together(threads, [&](std::size_t thread) {
    Random random(thread);
    const Body shrink = [&](Txn& tx) {
      if (map.remove(tx, random.below(turns))) counter.decr(tx);
    };
    for (std::size_t i = 0; i < 6400 / threads; ++i)
      atomically(random.one_in(2) ? grow : random.one_in(2) ? shrink : compare);
  });
  atomically(compare);
  CHECK(disagreements == 0);
}

}  // namespace proust::testing
