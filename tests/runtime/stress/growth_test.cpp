// Real threads on maps whose stripes and locations keep changing. The sanitizer builds run this too.
#include <atomic>
#include <catch2/catch.hpp>
#include <cstddef>
#include <string>

#include "proust/proust.hpp"
#include "testing/schedule/threads.hpp"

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

}  // namespace proust::testing
