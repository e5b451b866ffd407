// Real threads on maps whose stripes and locations keep changing. The sanitizer builds run this too.
#include <atomic>
#include <cstddef>
#include <string>
#include <type_traits>
#include <vector>

#include "proust/proust.hpp"
#include "support/overlap.hpp"
#include "testing/subjects/ordered_wrappers.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct Scattered {
  static long of(long n) { return n * 7919; }
};
struct Spelled {
  static std::string of(long n) { return std::to_string(n); }
};

// Two threads fill the map and empty it, while two move money between a few keys and one audits.
template <class MapType, class Key>
void keeps_its_money() {
  constexpr long accounts = 8;
  constexpr long filling = 1500;
  MapType map;
  atomically([&](Txn& tx) {
    for (long n = 0; n < accounts; ++n) map.put(tx, Key::of(n), 100);
  });
  std::atomic<int> fillers = 2;
  std::atomic<int> mistakes = 0;
  const auto fill_and_empty = [&](long first) {
    for (int round = 0; round < 2; ++round) {
      for (long n = first; n < first + filling; ++n)
        mistakes += atomically([&](Txn& tx) { return map.put(tx, Key::of(n), 0).has_value(); }) ? 1 : 0;
      for (long n = first; n < first + filling; ++n)
        mistakes += atomically([&](Txn& tx) { return map.remove(tx, Key::of(n)) == 0; }) ? 0 : 1;
    }
    --fillers;
  };
  const auto transfer = [&](long n) {
    atomically([&](Txn& tx) {
      map.put(tx, Key::of(n % accounts), map.get(tx, Key::of(n % accounts)).value_or(0) - 1);
      map.put(tx, Key::of(n / 3 % accounts), map.get(tx, Key::of(n / 3 % accounts)).value_or(0) + 1);
    });
  };
  const auto audit = [&](bool scans) {
    atomically([&](Txn& tx) {
      long sum = 0;
      if (scans) map.for_each(tx, [&](const auto& /*key*/, long value) { sum += value; });
      for (long n = 0; !scans && n < accounts; ++n) sum += map.get(tx, Key::of(n)).value_or(-1);
      mistakes += sum == 100 * accounts ? 0 : 1;
    });
  };
  run_together(5, [&](std::size_t thread) {
    if (thread < 2) return fill_and_empty(accounts + static_cast<long>(thread) * filling);
    for (long n = 0; fillers != 0 && n < 4000; ++n) thread < 4 ? transfer(n) : audit(n % 200 == 0);
  });
  audit(true);
  CHECK(mistakes == 0);
  CHECK(atomically([&](Txn& tx) { return map.size(tx); }) == accounts);
}

}  // namespace

TEST_CASE("a map that grows and shrinks among other transactions loses nothing") {
  keeps_its_money<Map<long, long>, Scattered>();
  keeps_its_money<Map<std::string, long, tables::map_1025, HashMap<std::string, long>, Pessimistic, Eager>,
                  Spelled>();
}

TEST_CASE("a lookup in a HashMap never misses a key that is moving to a new stripe") {
  constexpr long keys = 20'000;
  HashMap<long, long> map;
  const auto hash = [](long n) { return spread(std::hash<long>()(Scattered::of(n))); };
  std::atomic<long> stored = 0;
  std::atomic<int> misses = 0;
  run_together(3, [&](std::size_t thread) {
    for (long n = 0; thread == 0 && n < keys; stored = ++n) map.put(Scattered::of(n), hash(n), long{n});
    for (long turn = 0, count = 0; (count = stored) < keys; ++turn) {
      const long n = count == 0 ? -1 : turn % count;
      if (n >= 0 && !map.find(Scattered::of(n), hash(n), [](long /*value*/) {})) ++misses;
    }
  });
  CHECK(misses == 0);
  CHECK(map.size() == keys);
}

TEST_CASE("a lookup in a HashMap never misses a key whose stripe keeps splitting and merging") {
  constexpr long keys = 64;
  HashMap<long, long> map;
  const auto hash = [](long n) { return spread(std::hash<long>()(Scattered::of(n))); };
  for (long n = 0; n < keys; ++n) map.put(Scattered::of(n), hash(n), long{n});
  std::atomic<bool> done = false;
  std::atomic<int> misses = 0;
  run_together(2, [&](std::size_t thread) {
    for (unsigned round = 0; thread == 0 && !done; done = ++round == 2000)
      map.want_stripes(round % 2 == 0 ? 8 : 32);
    for (long n = 0; !done; n = (n + 1) % keys)
      misses += map.find(Scattered::of(n), hash(n), [](long /*value*/) {}) ? 0 : 1;
  });
  CHECK(misses == 0);
}

// With nodes this small, most updates split or merge. Each thread owns some keys, and so knows which of those
// are there. Keys of nobody's stay, and no search may pass over one.
TEMPLATE_TEST_CASE("a B+-tree finds each entry and its neighbours while it grows and shrinks", "", Composite,
                   std::string) {
  using Tree = detail::btree::Tree<TestType, TestType, std::is_same_v<TestType, Composite>, 4, 3>;
  using Number = Codec<TestType>;
  constexpr Value threads = 4;
  constexpr Value keys = 400;
  constexpr Value period = 100;  // its multiples stay
  Tree tree;
  const auto up_to = [](Value key) {
    return [key](const TestType& stored) { return Number::decode(stored) <= key; };
  };
  const auto insert = [&](Value key, detail::btree::Place hint) {
    tree.insert(up_to(key), hint, Number::encode(key), Number::encode(key), 1);
  };
  for (Value key = 0; key <= keys; key += period) insert(key, {});
  std::atomic<int> faults = 0;
  run_together(threads, [&](std::size_t thread) {
    Random random(thread);
    std::vector<bool> there(keys);
    detail::btree::Place place;
    for (int i = 0; i < 2400; ++i) {
      const Value key = random.below(keys / threads) * threads + static_cast<Value>(thread);
      if (key % period == 0) continue;
      Value before = 0;
      const auto take_before = [&](const auto& row) { return before = Number::decode(*row.key), true; };
      const auto check = [&](const auto& row) {
        const Value after = Number::decode(*row.key);
        faults += (before == key) != there[static_cast<std::size_t>(key)] || before > key || after <= key ||
                  before < key / period * period || after > (key / period + 1) * period ||
                  Number::decode(*row.value) != after;
        return false;
      };
      tree.locate(typename Tree::Reading(tree.reclaimer()), up_to(key), place, take_before, check);
      const bool wanted = i / 400 % 2 == 0;
      if (there[static_cast<std::size_t>(key)]) {
        if (wanted) tree.assign(up_to(key), place, Number::encode(key));
        if (!wanted) tree.erase(up_to(key), place);
      } else if (wanted) {
        insert(key, place);
      }
      there[static_cast<std::size_t>(key)] = wanted;
    }
  });
  CHECK(faults == 0);
}

// Two threads each move a window of keys upwards, so the first leaf keeps being emptied and dropped.
TEST_CASE("a B+-tree's first entry is found while its front is removed") {
  using Tree = detail::btree::Tree<std::string, Value, false, 4, 3>;
  using Number = Codec<std::string>;
  constexpr Value window = 20;
  Tree tree;
  const auto up_to = [](Value key) {
    return [key](const std::string& stored) { return Number::decode(stored) <= key; };
  };
  const auto insert = [&](Value key) {
    detail::btree::Place place;
    tree.insert(up_to(key), place, Number::encode(key), Value{key}, 1);
  };
  for (Value key = 0; key < window; ++key) insert(key);
  std::atomic<int> faults = 0;
  run_together(2, [&](std::size_t thread) {
    Value least = 0;
    for (auto key = static_cast<Value>(thread); key < 3000; key += 2) {
      insert(key + window);
      detail::btree::Place place;
      tree.erase(up_to(key), place);
      tree.read(Tree::Reading(tree.reclaimer()), detail::btree::Always<false>{}, place,
                [&](const Tree::Parts::Row& row) {
                  const Value first = Number::decode(*row.key);
                  faults += first != *row.value || first < std::exchange(least, first) || first == key ||
                            first > key + 2;
                  return false;
                });
    }
  });
  CHECK(faults == 0);
}

}  // namespace proust::testing
