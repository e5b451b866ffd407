// Real threads that read what others replace and free. The sanitizer builds run this too.
#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "support/stalls.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {

TEMPLATE_TEST_CASE("no old value is read after its end, and none stays once the threads are quiet", "",
                   MortalsInMap, MortalsInTree, MortalsInRefs) {
  constexpr long updates = 3000;
  TestType mortals;
  std::atomic<int> writers = 2;
  std::atomic<int> mistakes = 0;
  run_together(8, [&](std::size_t thread) {
    const auto key = static_cast<long>(thread % 2);
    for (long i = 1; thread < 2 && i <= updates; ++i) {
      atomically([&](Txn& tx) { mortals.set(tx, key, mortals.get(tx, key) + 1); });
      if (i == updates) --writers;
    }
    for (long latest = 0, looks = 0; thread >= 2 && writers != 0; ++looks) {
      const long seen = atomically([&](Txn& tx) { return mortals.get(tx, key); });
      mistakes += seen < std::exchange(latest, seen) ? 1 : 0;
      if (looks % 64 == 0) std::this_thread::yield();
    }
  });
  CHECK(mistakes == 0);
  CHECK(Mortal::alive == 2);
  CHECK(atomically([&](Txn& tx) { return mortals.get(tx, 0) + mortals.get(tx, 1); }) == 2 * updates);
}

// The writer updates often enough to mark idle threads absent.
TEST_CASE("a reader that has been idle is seen again") {
  HashMap<long, std::string> map;
  const auto store = [&](long i) { map.put(0, 0, std::string(40, static_cast<char>('a' + i % 26))); };
  store(0);
  std::atomic<int> phase = 0;
  std::atomic<int> mistakes = 0;
  const auto look = [&] {
    map.find(0, 0, [&](const std::string& text) { mistakes += text.front() != text.back() ? 1 : 0; });
  };
  run_together(2, [&](std::size_t thread) {
    if (thread == 0) {
      for (phase = 1; phase == 1;) look();
      await([&] { return phase >= 3; });
      while (phase == 3) look();
    } else {
      await([&] { return phase == 1; });
      for (const int updates : {1000, 13'000, 1000}) {
        for (int i = 0; i < updates; ++i) store(i);
        ++phase;
      }
    }
  });
  CHECK(mistakes == 0);
}

TEST_CASE("a lookup in a HashMap sees whole values, among keys of one hash that come and go") {
  using Row = std::array<long, 8>;
  const auto row_of = [](long number) {
    return Row{number, number, number, number, number, number, number, number};
  };
  HashMap<std::string, Row> map;
  const std::string steady = "steady";
  map.put(steady, 5, row_of(0));
  std::atomic<int> writers = 2;
  std::atomic<int> mistakes = 0;
  run_together(4, [&](std::size_t thread) {
    for (long i = 0; thread < 2 && i < 3000; ++i) {
      const std::string key = std::to_string(i % 3 * 2 + static_cast<long>(thread));
      if (!map.erase(key, 5)) map.put(key, 5, row_of(i));
      map.put(steady, 5, row_of(i));
      if (i % 16 == 0) map.want_stripes(i % 32 == 0 ? 8 : 16);
    }
    if (thread < 2) --writers;
    const auto check = [&](const Row& row) { mistakes += row == row_of(row[0]) ? 0 : 1; };
    while (thread >= 2 && writers != 0) mistakes += map.find(steady, 5, check) ? 0 : 1;
  });
  CHECK(mistakes == 0);
}

TEMPLATE_TEST_CASE("what a key points to may be freed as soon as it has been removed", "",
                   (Set<Pointing, PointingHash>), OrderedSet<Pointing>) {
  TestType set;
  std::atomic<int> writers = 2;
  run_together(5, [&](std::size_t thread) {
    std::array<std::unique_ptr<long>, 24> owned;
    for (std::size_t i = 0; thread < 2 && i < 50 * owned.size(); ++i) {
      std::unique_ptr<long>& number = owned[i % owned.size()];
      if (number == nullptr) {
        number = std::make_unique<long>(2 * (i % owned.size()) + thread);
        atomically([&](Txn& tx) { set.add(tx, {number.get()}); });
      } else {
        atomically([&](Txn& tx) { set.remove(tx, {number.get()}); });
        number.reset();
      }
    }
    if (thread < 2) --writers;
    for (long wanted = 0; thread >= 2 && writers != 0; wanted = (wanted + 1) % 48) {
      atomically([&](Txn& tx) {
        if constexpr (requires { set.first(tx); }) {
          if (const auto next = set.lower_bound(tx, Pointing{&wanted})) std::ignore = set.contains(tx, *next);
        }
        return set.contains(tx, {&wanted});
      });
      if (wanted == 0) std::this_thread::yield();
    }
  });
  CHECK(atomically([&](Txn& tx) { return set.empty(tx); }));
}

TEST_CASE("the front of a queue can be copied while others take it") {
  Queue<Mortal> queue;
  PriorityQueue<std::string> heap;
  const auto text_of = [](long number) { return std::string(30, 'a') + std::to_string(1000 + number); };
  const auto push = [&](Txn& tx, long number) {
    queue.push(tx, Mortal(number));
    heap.insert(tx, text_of(number));
  };
  atomically([&](Txn& tx) { push(tx, 0); });
  std::atomic<long> looks = 0;
  std::atomic<bool> done = false;
  std::atomic<int> mistakes = 0;
  run_together(3, [&](std::size_t thread) {
    for (long number = 1; thread == 0 && !done; done = ++number == 100) {
      await([&, enough = looks + 50] { return looks >= enough; });  // for the latches to open
      atomically([&](Txn& tx) { push(tx, number), queue.pop(tx), heap.remove_min(tx); });
    }
    while (!done) {
      atomically([&](Txn& tx) { mistakes += heap.min(tx) == text_of(queue.front(tx)->number()) ? 0 : 1; });
      if (++looks % 64 == 0) std::this_thread::yield();
    }
  });
  CHECK(mistakes == 0);
}

}  // namespace proust::testing
