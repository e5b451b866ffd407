// Template arguments in any order, for the ordered containers and the queues.
#include <any>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct CountingHash {
  std::size_t operator()(int value) const { return ++*calls, static_cast<std::size_t>(value); }
  int* calls;
};

// Writing the defaults out names the same type, and the arguments can be deduced.
static_assert(std::is_same_v<OrderedMap<int, int>,
                             OrderedMap<int, int, std::less<int>, Optimistic, Lazy, tables::sorted_64>>);
static_assert(std::is_same_v<Queue<int>, Queue<int, tables::fifo_1026, Optimistic, Lazy>>);
static_assert(std::is_same_v<decltype(Queue{1, 2}), Queue<int>>);
static_assert(std::is_same_v<decltype(OrderedSet{1, 2}), OrderedSet<int>>);
static_assert(
    std::is_same_v<decltype(OrderedSet({1, 2}, std::greater<>())), OrderedSet<int, std::greater<>>>);
static_assert(std::is_same_v<decltype(OrderedMap{std::pair{1, 2}, std::pair{3, 4}}), OrderedMap<int, int>>);

// Pessimistic calls and eager updates hold locations, and no others do.
bool holds_after(const Body& call) {
  return atomically([&](Txn& tx) { return call(tx), detail::internals(tx).claims.holds_any(); });
}

}  // namespace

TEST_CASE("a policy or a strategy needs no other argument spelled out") {
  OrderedMap<int, int, Pessimistic> pessimistic;
  OrderedMap<int, int, Eager> eager;
  CHECK(holds_after([&](Txn& tx) { static_cast<void>(pessimistic.first(tx)); }));
  CHECK_FALSE(holds_after([&](Txn& tx) { static_cast<void>(eager.first(tx)); }));
  CHECK(holds_after([&](Txn& tx) { eager.put(tx, 1, 1); }));
  Queue<int, Eager, Pessimistic> jobs;
  CHECK(holds_after([&](Txn& tx) { static_cast<void>(jobs.empty(tx)); }));
}

TEST_CASE("an order and a hash are told apart wherever they stand") {
  int calls = 0;
  PriorityQueue<int, CountingHash, Eager, std::greater<>> urgent({1, 3}, {}, CountingHash{&calls});
  const OrderedSet<int, Pessimistic, std::greater<>> downwards{1, 3};
  atomically([&](Txn& tx) {
    CHECK(urgent.remove_min(tx) == 3);
    CHECK(downwards.first(tx) == 3);
  });
  CHECK(calls > 0);
}

TEST_CASE("a Capacity in braces is a limit, and a number is an element") {
  struct Service {
    Queue<long> limited{Capacity{256}};
    Queue<long> with_one{256};
    Queue<std::any> of_anything{Capacity{2}};
  };
  const Service service;
  CHECK(service.limited.capacity() == 256);
  CHECK_FALSE(service.with_one.capacity());
  CHECK(service.of_anything.capacity() == 2);
  CHECK_THROWS_AS(Capacity{0}, std::invalid_argument);
  CHECK_THROWS_AS(Capacity{-1}, std::invalid_argument);
}

}  // namespace proust::testing
