// An attempt may claim one location many times, and in any order.
#include <deque>
#include <functional>
#include <memory>
#include <new>
#include <numeric>
#include <utility>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Each of its keys has a location of its own.
struct FilledMap : Map<long, long> {
  static constexpr long keys = 200;

  FilledMap() {
    for (long key = 0; key < keys; ++key) atomically([&](Txn& tx) { put(tx, key, 0); });
  }

  void add_one(Txn& tx, long key) { put(tx, key, at(tx, key) + 1); }

  [[nodiscard]] unsigned blamed() const {
    const auto counts = aborts_by_location();
    return std::accumulate(counts.begin(), counts.end(), 0U,
                           [](unsigned sum, const LocationAborts& count) { return sum + count.aborts; });
  }
};

// Its edits run the test's code in the commit. Each key has a location of its own.
class Errands {
 public:
  using Errand = std::function<void()>;

  void write(Txn& tx, int key, Errand errand = [] {}) {
    const auto look = [](const Nothing& /*base*/) { return Seen{}; };
    object_.update<"put">(tx, look, [&](Seen /*seen*/) { return Edit{errand}; }, key, 0);
  }

  // A location that is still held would make the write abort for ever.
  [[nodiscard]] bool is_free(int key) {
    return atomically([&](Txn& tx) { return tx.attempt() == 1 && (write(tx, key), true); });
  }

 private:
  struct Nothing {
    [[nodiscard]] static Nothing snapshot() { return {}; }
  };
  struct Seen {
    [[nodiscard]] static bool has(int /*key*/) { return true; }
    [[nodiscard]] static int hash(int key) { return key; }
  };
  struct Edit {
    static void preview(Nothing& /*copy*/) {}
    void apply(Nothing& /*base*/) const { errand(); }
    static void undo(Nothing& /*base*/) {}

    Errand errand;
  };

  Object<tables::map_1025, Nothing> object_;
};

// Uses up the room for an attempt's items, so that the next one needs memory. The thread's earlier
// transactions decide how much there is.
class Filler {
 public:
  void fill(Txn& tx) {
    detail::Claims& claims = detail::internals(tx).claims;
    for (bool full = false; !full;) {
      REQUIRE(locations_.size() <= 1U << 16);  // or else the fuse does not reach the items
      claims.admit_reader(locations_.emplace_back());
      allocation_fuse() = {.remaining = 0};
      try {
        claims.index_recent();
      } catch (const std::bad_alloc&) {
        full = true;
      }
      allocation_fuse() = {};
    }
  }

 private:
  std::deque<detail::Location> locations_;
};

TEST_CASE("an attempt's own claims never conflict, and its commit lets all of them go") {
  const long count = GENERATE(2, 3, 31, 32, 33, 100);
  const bool reads_first = GENERATE(false, true);
  FilledMap map;
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    for (long key = 0; reads_first && key < count; ++key) CHECK(map.at(tx, key) == 0);
    for (long key = 0; key < count; ++key) map.add_one(tx, key);
    map.add_one(tx, 0);
    CHECK(map.size(tx) == FilledMap::keys);
  });
  commit_elsewhere([&](Txn& tx) {
    for (long key = 0; key < count; ++key) map.add_one(tx, key);
  });
  CHECK((statistics() - before).aborts() == 0);
  CHECK(map.blamed() == 0);
  CHECK(atomically([&](Txn& tx) { return map.at(tx, 0); }) == 3);
  CHECK(atomically([&](Txn& tx) { return map.at(tx, count - 1); }) == 2);
}

TEST_CASE("a commit notices a change to any one of its writes, and blames it once") {
  const long changed = GENERATE(0, 1, 31, 32, 38, 39);
  const bool repeats_a_key = GENERATE(false, true);
  FilledMap map;
  const auto add_to_all = [&](Txn& tx) {
    for (long key = 0; key < 40; ++key) map.add_one(tx, key);
    if (repeats_a_key) map.add_one(tx, 35);
  };
  CHECK(attempts_around(add_to_all, [&](Txn& tx) { map.add_one(tx, changed); }) == 2);
  CHECK(atomically([&](Txn& tx) { return map.at(tx, changed); }) == 2);
  CHECK(map.blamed() == 1);
}

TEST_CASE("an attempt does not move on in time past a change to what it has written") {
  FilledMap map;
  const auto move_one = [&](Txn& tx) {
    map.add_one(tx, 1);
    map.add_one(tx, 2);
  };
  long first = 0;
  const auto look_further = [&](Txn& tx) {
    const long second = map.at(tx, 2);
    CHECK(second == first);
  };
  CHECK(attempts_around([&](Txn& tx) { first = *map.put(tx, 1, 7); }, move_one, look_further) == 2);
}

TEST_CASE("a commit that destroys an object still announces and lets go of its writes") {
  Errands errands;
  auto variable = std::make_unique<Ref<int>>();
  const auto destroy = [&](Txn& tx) { errands.write(tx, 1, [&] { variable.reset(); }); };
  atomically(destroy);
  REQUIRE(errands.is_free(1));

  variable = std::make_unique<Ref<int>>();
  CHECK(attempts_around([&](Txn& tx) { errands.write(tx, 1); }, destroy) == 2);
}

TEST_CASE("an edit may ask in the commit what its attempt has used") {
  Errands errands;
  detail::Location unused;
  atomically([&](Txn& tx) {
    errands.write(tx, 1, [&, attempt = CurrentAttempt(tx)] { CHECK(!attempt.has_updated(unused)); });
  });
  CHECK(errands.is_free(1));
}

TEST_CASE("a commit may destroy an object that it has written, even with no memory") {
  const bool has_memory = GENERATE(true, false);
  Errands errands;
  Filler filler;
  auto doomed = std::make_unique<Errands>();
  const auto destroy = [&] {
    allocation_fuse() = {.remaining = has_memory ? -1 : 0, .persistent = true};
    doomed.reset();
    const bool failed = std::exchange(allocation_fuse(), {}).blown;
    CHECK(failed != has_memory);
  };
  atomically([&](Txn& tx) {
    errands.write(tx, 0);
    filler.fill(tx);
    errands.write(tx, 200);
    doomed->write(tx, 0);
    errands.write(tx, 201, destroy);
  });
  for (const int key : {0, 200, 201}) CHECK(errands.is_free(key));
}

TEST_CASE("a commit needs no memory for locations that it has lately written twice") {
  Errands errands;
  Filler filler;
  atomically([&](Txn& tx) {
    filler.fill(tx);
    for (const int key : {200, 201, 200, 202, 201, 200}) errands.write(tx, key);
    allocation_fuse() = {.remaining = 0};
  });
  CHECK(!std::exchange(allocation_fuse(), {}).blown);
  for (const int key : {200, 201, 202}) CHECK(errands.is_free(key));
}

TEST_CASE("a commit that runs out of memory as it meets its own hold lets everything go") {
  Errands errands;
  Filler filler;
  const auto write_one_twice = [&](Txn& tx) {
    errands.write(tx, 0);
    filler.fill(tx);
    for (const int key : {200, 201, 0, 202}) errands.write(tx, key);
    allocation_fuse() = {.remaining = 0};
  };
  CHECK_THROWS_AS(atomically(write_one_twice), std::bad_alloc);
  allocation_fuse() = {};
  for (const int key : {0, 200, 201, 202}) CHECK(errands.is_free(key));
}

}  // namespace
}  // namespace proust::testing
