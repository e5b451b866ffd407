#include <algorithm>
#include <vector>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct Moody {
  bool operator()(int a, int b) const {
    if (*refuses) throw Oops{};
    return a < b;
  }

  const bool* refuses;
};

}  // namespace

TEST_CASE("an eager rollback beside other inserts survives a comparator that throws") {
  bool refuses = false;
  PriorityQueue<int, Moody, tables::pqueue_16, Optimistic, Eager> queue(Moody{&refuses});
  std::vector<int> expected{-1};
  atomically([&](Txn& tx) { queue.insert(tx, -1); });
  Random random(1);
  for (int round = 0; round < 40; ++round) {
    const auto doomed = [&](Txn& tx) {
      for (int i = 0; i < 6; ++i) {
        queue.insert(tx, random.below(100));
        const int kept = expected.emplace_back(random.below(100));
        independently([&](Txn& other) { queue.insert(other, kept); });
      }
      refuses = round % 2 == 0;
      throw Oops{};
    };
    CHECK_THROWS_AS(atomically(doomed), Oops);
    refuses = false;
  }
  std::vector<int> found;
  atomically([&](Txn& tx) {
    while (const auto least = queue.remove_min(tx)) found.push_back(*least);
  });
  std::sort(expected.begin(), expected.end());
  CHECK(found == expected);
}

TEST_CASE("a queue allocates nothing for an element") {
  PriorityQueue<long> queue;
  const auto fill_and_drain = [&] {
    for (long i = 0; i < 100; ++i) {
      atomically([&](Txn& tx) {
        for (const long key : {i, 200 - i, 2 * i}) queue.insert(tx, key);
        queue.remove_min(tx);
      });
    }
    while (atomically([&](Txn& tx) { return queue.remove_min(tx) && queue.remove_min(tx); })) {
    }
  };
  fill_and_drain();
  const std::uint64_t before = allocations_by_this_thread();
  fill_and_drain();
  const std::uint64_t after = allocations_by_this_thread();
  CHECK(after == before);
}

}  // namespace proust::testing
