// Ordered containers under other sound tables than the default.
#include <cstddef>
#include <vector>

#include "support/overlap.hpp"
#include "testing/subjects/tables.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// The search may come to a table in which every put reads the entry above its key.
struct PutReadsAbove : tables::sorted_64 {
  template <Method method>
  static constexpr void footprint(const auto& state, auto visit, const auto&... args) {
    sorted_64::footprint<method>(state, visit, args...);
    if constexpr (method == Method::put) visit(Mode::rd, std::size_t{1} + state.hash(state.above(args...)));
  }
};

}  // namespace

TEST_CASE("a put of a present key claims the entry above it, if its table asks for that") {
  for (const bool pending : {false, true}) {
    std::vector<int> conflicting;
    for (const int key : {100, 300, 400, 500}) {
      OrderedMap<int, int, PutReadsAbove> map{{100, 0}, {200, 0}, {300, 0}, {400, 0}};
      const auto overwrite = [&](Txn& tx) {
        if (pending) map.put(tx, 200, 1);
        CHECK(map.put(tx, 200, 2) == (pending ? 1 : 0));
      };
      if (attempts_around(overwrite, [&](Txn& tx) { map.put(tx, key, 3); }) > 1) conflicting.push_back(key);
    }
    CHECK(conflicting == std::vector{100, 300});  // the put of 100 reads 200
  }
}

TEST_CASE("under a table of one lock, an ordered set is empty once the transaction has removed all") {
  OrderedSet<int, SingleLock<tables::sorted_64>> numbers{1};
  atomically([&](Txn& tx) {
    CHECK_FALSE(numbers.empty(tx));
    numbers.remove(tx, 1);
    CHECK(numbers.empty(tx));
  });
}

// Only a table that names the new entry lets a later append claim nothing else.
TEST_CASE("under a table of one lock, each of a run of appends is an update") {
  OrderedSet<int, SingleLock<tables::sorted_64>> numbers{1};
  atomically([&](Txn& tx) {
    for (const int number : {2, 3, 4}) CHECK(numbers.add(tx, number));
  });
  std::vector<int> found;
  atomically([&](Txn& tx) { numbers.for_each(tx, [&](int number) { found.push_back(number); }); });
  CHECK(found == std::vector{1, 2, 3, 4});
}

}  // namespace proust::testing
