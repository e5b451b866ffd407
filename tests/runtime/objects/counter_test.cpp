#include <catch2/catch.hpp>
#include <limits>

#include "../../compatibility/stored/tables/stored_counter.hpp"
#include "support/overlap.hpp"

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

TEST_CASE("a counter divides under contention, and gathers when it is mostly read") {
  Escrow counter(1000);
  const Body take = [&](Txn& tx) { counter.try_sub(tx, 1); };
  for (int i = 0; i < 200; ++i) atomically(take);
  CHECK_FALSE(counter.is_divided());
  alternate([&](Txn& tx) { counter.try_sub(tx, counter.value(tx) > 0 ? 1 : 0); });
  CHECK_FALSE(counter.is_divided());
  alternate(take);
  REQUIRE(counter.is_divided());

  // These calls are not kept, so a conflict would be an abort.
  const unsigned attempts = atomically([&](Txn& tx) {
    take(tx);
    if (tx.attempt() == 1) as_second_thread(take);
    return tx.attempt();
  });
  CHECK(attempts == 1);

  for (int i = 0; i < 100; ++i) REQUIRE(count_in(counter) == 598);
  CHECK_FALSE(counter.is_divided());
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
