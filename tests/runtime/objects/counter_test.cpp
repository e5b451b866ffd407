#include <chrono>
#include <limits>
#include <stdexcept>
#include <vector>

#include "../../compatibility/stored/tables/stored_counter.hpp"
#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();

using Escrow = detail::Escrow<tables::counter_1, Optimistic, Lazy>;

std::size_t share_of_this_thread() {
  return detail::internals(*detail::current_txn()).claims.horizon().self() % detail::lane_count();
}

// Threads' numbers depend on the tests that ran before, so this tries until it has one with another share.
void as_second_thread(const Body& body) {
  const std::size_t first = share_of_this_thread();
  const detail::SpareTxn second_thread;
  share_of_this_thread() == first ? as_second_thread(body) : atomically(body);
}

void alternate(const Body& body) {
  for (int i = 0; i < 50; ++i) {
    atomically(body);
    as_second_thread(body);
  }
}

std::int64_t count_in(auto& counter) {
  return atomically([&](Txn& tx) { return counter.value(tx); });
}

// Adds each positive step, subtracts each negative one and reads at each zero. An overflow gives -1.
std::vector<std::int64_t> results_of(const std::vector<std::int64_t>& steps, Counter<>& counter, Txn& tx) {
  std::vector<std::int64_t> results;
  for (const std::int64_t step : steps) {
    try {
      if (step > 0) counter.add(tx, step);
      results.push_back(step > 0 ? 0 : step < 0 ? counter.try_sub(tx, -step) : counter.value(tx));
    } catch (const std::overflow_error&) {
      results.push_back(-1);
    }
  }
  return results;
}

}  // namespace

TEST_CASE("a counter stops at zero and refuses negative numbers") {
  Counter counter{1};
  CHECK(atomically([&](Txn& tx) { return counter.decr(tx) && !counter.decr(tx) && counter.value(tx) == 0; }));
  CHECK(atomically([&](Txn& tx) { return counter.try_sub(tx, 0) && counter.at_least(tx, -5); }));
  CHECK_THROWS_AS(Counter<>(-1), std::out_of_range);
  CHECK_THROWS_AS(atomically([&](Txn& tx) { counter.add(tx, -1); }), std::invalid_argument);
  CHECK_THROWS_AS(atomically([&](Txn& tx) { counter.try_sub(tx, -1); }), std::invalid_argument);
}

TEST_CASE("an overflow is an exception from the call, which changes nothing") {
  Counter counter;
  if (GENERATE(false, true)) alternate([&](Txn& tx) { counter.incr(tx); });
  const std::int64_t room = largest - count_in(counter);
  atomically([&](Txn& tx) {
    counter.add(tx, room - 1);
    CHECK_THROWS_AS(counter.add(tx, 2), std::overflow_error);
    counter.incr(tx);
    CHECK_THROWS_AS(counter.incr(tx), std::overflow_error);
  });
  CHECK(count_in(counter) == largest);
  CHECK(atomically([&](Txn& tx) { return counter.try_sub(tx, largest) && !counter.at_least(tx, 1); }));
}

TEST_CASE("of two additions that overflow only together, the later one throws") {
  const std::int64_t half = largest / 2 + 1;
  Counter counter;
  const bool reads = GENERATE(false, true);
  const auto outer = [&](Txn& tx) {
    counter.add(tx, half);
    commit_elsewhere([&](Txn& other) { counter.add(other, half); });
    if (reads && counter.value(tx) < 0) FAIL("the body saw the sum wrap");
  };
  CHECK_THROWS_AS(atomically(outer), std::overflow_error);
  CHECK(count_in(counter) == half);
}

TEST_CASE("an addition with priority runs once, though the counter fills up while it waits") {
  Counter<tables::counter_1, Pessimistic, Lazy> counter;
  std::atomic<int> runs = 0;
  std::atomic<bool> held = false;
  const std::jthread filler([&] {
    atomically([&](Txn& tx) {
      counter.add(tx, largest);
      held = true;
      await([&] { return runs > 0; });
      std::this_thread::sleep_for(std::chrono::milliseconds(20));  // for the other to reach its wait
    });
  });
  await([&] { return held.load(); });
  const auto increment = [&](Txn& tx) {
    ++runs;
    counter.incr(tx);
  };
  CHECK_THROWS_AS(irrevocably(increment), std::overflow_error);
  CHECK(runs == 1);
}

TEST_CASE("a counter divides under contention, and gathers when it is mostly read") {
  Escrow counter(1000);
  const Body take = [&](Txn& tx) { counter.try_sub(tx, 1); };
  for (int i = 0; i < 200; ++i) atomically(take);
  CHECK_FALSE(counter.is_divided());
  alternate([&](Txn& tx) { counter.try_sub(tx, counter.value(tx) > 0 ? 1 : 0); });
  CHECK_FALSE(counter.is_divided());
  alternate(take);
  REQUIRE(counter.is_divided());

  const Statistics before = statistics();
  const unsigned attempts = atomically([&](Txn& tx) {
    take(tx);
    if (tx.attempt() == 1) as_second_thread(take);
    return tx.attempt();
  });
  CHECK(attempts == 1);
  CHECK((statistics() - before).saved_aborts == 0);

  for (int i = 0; i < 100; ++i) REQUIRE(count_in(counter) == 598);
  CHECK_FALSE(counter.is_divided());
}

TEST_CASE("a series of calls on a counter runs again only if a result has changed, and always if so") {
  const bool near_overflow = GENERATE(false, true);
  Random random(1);
  for (int round = 0; round < 1500; ++round) {
    const std::int64_t start = near_overflow ? largest - 3 - random.below(8) : 3 + random.below(6);
    const std::vector<std::int64_t> theirs{random.one_in(2) ? 1 + random.below(3) : -1 - random.below(3)};
    std::vector<std::int64_t> ours(2 + random.below(7U));
    for (std::int64_t& step : ours)
      step = random.one_in(12) ? 0 : (1 + random.below(3)) * (random.one_in(2) ? 1 : -1);
    CAPTURE(start, theirs, ours);

    Counter overlapped;
    Counter serial;
    for (Counter<>* each : {&overlapped, &serial}) atomically([&](Txn& tx) { each->add(tx, start); });
    std::vector<std::int64_t> first;
    std::vector<std::int64_t> last;
    const unsigned attempts = attempts_around(
        [&](Txn& tx) {
          last = results_of(ours, overlapped, tx);
          if (first.empty()) first = last;
        },
        [&](Txn& tx) { results_of(theirs, overlapped, tx); });
    atomically([&](Txn& tx) { results_of(theirs, serial, tx); });
    REQUIRE(last == atomically([&](Txn& tx) { return results_of(ours, serial, tx); }));
    REQUIRE(count_in(overlapped) == count_in(serial));
    if (!near_overflow) REQUIRE(attempts == (first == last ? 1 : 2));
  }
}

TEST_CASE("a counter divides for a thread that only ever loses") {
  Escrow counter(1000);
  const Body take = [&](Txn& tx) { counter.try_sub(tx, 1); };
  for (int round = 0; round < 20; ++round) {
    const auto lose = [&](Txn& tx) {
      take(tx);
      as_second_thread(take);
      take(tx);
      throw Oops{};
    };
    CHECK_THROWS_AS(atomically(lose), Oops);
  }
  CHECK(counter.is_divided());
}

TEST_CASE("a table with no rows for amounts still isolates them") {
  Counter<tables::stored_counter> counter;
  alternate([&](Txn& tx) { counter.add(tx, 5); });
  const unsigned attempts = atomically([&](Txn& tx) {
    if (counter.at_least(tx, 300)) counter.try_sub(tx, 300);
    if (tx.attempt() == 1) as_second_thread([&](Txn& other) { counter.try_sub(other, 400); });
    return tx.attempt();
  });
  CHECK(attempts == 2);
  CHECK(count_in(counter) == 100);
}

TEST_CASE("a divided counter gives out all that it has, and compares results as a whole") {
  Counter counter;
  alternate([&](Txn& tx) { counter.incr(tx); });
  const unsigned attempts = atomically([&](Txn& tx) {
    const bool answers = !counter.try_sub(tx, 200) && counter.at_least(tx, 100) && counter.try_sub(tx, 99);
    if (tx.attempt() == 1) as_second_thread([&](Txn& other) { counter.add(other, 5); });
    return answers ? tx.attempt() : 0;
  });
  CHECK(attempts == 1);
  CHECK(count_in(counter) == 6);
}

}  // namespace proust::testing
