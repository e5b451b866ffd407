// Long transactions, judged by counts of steps and not by time.
#include <algorithm>
#include <latch>
#include <set>
#include <vector>

#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

std::uint64_t horizon_moves(Txn& tx) { return detail::internals(tx).claims.epoch(); }

// A sum whose edits count how often they are played. Its snapshots are of the type Copy, or else its own.
template <class Copy>
struct SnapshotSum {
  [[nodiscard]] auto snapshot() const {
    return std::conditional_t<std::is_void_v<Copy>, SnapshotSum, Copy>{total};
  }
  long total = 0;
};

struct CopyWithCheckpoints {
  [[nodiscard]] CopyWithCheckpoints snapshot() const { return *this; }
  long total = 0;
};

template <class Base>
class CountedSum {
 public:
  void incr(Txn& tx) { object_.template post<"incr">(tx, look, 0, Add{&plays}); }
  long value(Txn& tx) { return object_.template read<"value">(tx, look); }

  long plays = 0;

 private:
  struct Add {
    void apply(auto& sum) const {
      ++sum.total;
      ++*plays;
    }
    long* plays;
  };
  static constexpr auto look = [](const auto& sum) { return sum.total; };

  Object<tables::counter_1, Base> object_;
};

// Random nested parts, some rolled back. `expected` follows them.
void nest_at_random(Txn& tx, TrieMap<int, int>& map, std::set<int>& expected, Random& random, int depth) {
  for (unsigned steps = 1 + random.below(6U); steps > 0; --steps) {
    const auto key = static_cast<int>(random.below(16U));
    if (depth < 4 && random.one_in(2)) {
      const std::set<int> before = expected;
      const auto part = [&](Txn& inner) {
        nest_at_random(inner, map, expected, random, depth + 1);
        if (random.one_in(2)) inner.retry();
      };
      or_else(tx, part, [&](Txn& /*inner*/) { expected = before; });
    } else if (random.one_in(2)) {
      REQUIRE(map.put(tx, key, 0).has_value() != expected.insert(key).second);
    } else {
      REQUIRE(map.remove(tx, key).has_value() == (expected.erase(key) == 1));
    }
  }
}

}  // namespace

TEST_CASE("a long read catches up a few times, however many commits and threads it has missed") {
  const std::size_t writers = GENERATE(1U, 100U);
  std::vector<Ref<int>> cells(10'000);
  read(cells[0]);
  std::latch all_alive(static_cast<std::ptrdiff_t>(writers));
  run_together(writers, [&](std::size_t self) {
    const std::size_t share = cells.size() / writers;
    for (std::size_t i = self * share; i < (self + 1) * share; ++i)
      atomically([&](Txn& tx) { cells[i].set(tx, 1); });
    all_alive.arrive_and_wait();
  });
  atomically([&](Txn& tx) {
    const std::uint64_t before = horizon_moves(tx);
    CHECK(std::ranges::all_of(cells, [&](const Ref<int>& cell) { return cell.get(tx) == 1; }));
    CHECK(horizon_moves(tx) - before < 100);
    CHECK_FALSE(detail::internals(tx).claims.holds_any());
  });
}

TEST_CASE("a long read that a writer keeps ahead of stops validating, and does not restart") {
  std::vector<Ref<int>> cells(2000);
  atomically([&](Txn& tx) {
    int sum = 0;
    for (Ref<int>& cell : cells) {
      independently([&](Txn& writer) { cell.set(writer, 1); });
      sum += cell.get(tx);
    }
    CHECK(sum == 2000);
    CHECK(tx.attempt() == 1);
    CHECK(detail::internals(tx).claims.holds_everything());
  });
  commit_elsewhere([&](Txn& tx) { cells[0].set(tx, 2); });
  CHECK(read(cells[0]) == 2);
}

TEMPLATE_TEST_CASE("nested rollbacks do not play a snapshot's log again each time", "", SnapshotSum<void>,
                   SnapshotSum<CopyWithCheckpoints>) {
  CountedSum<TestType> sum;
  atomically([&](Txn& tx) {
    for (long i = 0; i < 2000; ++i) {
      const auto part = [&](Txn& inner) {
        sum.incr(inner);
        REQUIRE(sum.value(inner) == i - i / 50 + 1);
        if (i % 50 == 49) inner.retry();
      };
      or_else(tx, part, [](Txn& /*inner*/) {});
    }
  });
  CHECK(sum.plays < 3 * 2000);
  CHECK(atomically([&](Txn& tx) { return sum.value(tx); }) == 1960);
}

TEST_CASE("a snapshot is right after any pattern of nested rollbacks") {
  TrieMap<int, int> map;
  std::set<int> expected;
  Random random(1);
  for (int round = 0; round < 100; ++round) {
    atomically([&](Txn& tx) {
      nest_at_random(tx, map, expected, random, 0);
      REQUIRE(map.size(tx) == expected.size());
    });
  }
}

}  // namespace proust::testing
