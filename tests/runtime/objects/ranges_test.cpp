// Searches downwards, open-ended scans, and removing ranges and ends of the ordered containers.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <semaphore>
#include <string>
#include <string_view>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

using Levels = OrderedMap<int, int>;
using Pairs = std::vector<std::pair<int, int>>;

// One random update, and then each search and scan, on the map and on a std::map.
template <class AnyMap>
void mirror_ranges(Txn& tx, AnyMap& map, std::map<int, int>& model, Random& random) {
  const auto at = [&](auto place) {
    return place == model.end() ? std::nullopt : std::optional<std::pair<int, int>>(*place);
  };
  const auto before = [&](auto place) { return at(place == model.begin() ? model.end() : std::prev(place)); };
  const int low = random.below(600);
  const int high = low + random.below(24) - 2;
  const auto range_end = [&] { return model.lower_bound(std::max(low, high)); };
  bool agree = true;
  if (const int choice = random.below(24); choice == 0) {
    agree = map.remove_range(tx, low, high) ==
            static_cast<std::size_t>(std::distance(model.lower_bound(low), range_end()));
    model.erase(model.lower_bound(low), range_end());
  } else if (choice < 5) {
    const auto end = choice < 3 ? at(model.begin()) : before(model.end());
    agree = (choice < 3 ? map.try_pop_first(tx) : map.try_pop_last(tx)) == end;
    if (end) model.erase(end->first);
  } else {
    map.put(tx, high, model[high] = choice);
  }
  if (!agree) FAIL("a removal");
  if (map.floor(tx, low) != before(model.upper_bound(low))) FAIL("floor");
  if (map.before(tx, low) != before(model.lower_bound(low))) FAIL("before");

  const std::size_t most = 1 + random.below(40U);
  Pairs seen;
  const auto visit = [&](int key, int value) { return seen.emplace_back(key, value), seen.size() < most; };
  const auto saw = [&](auto first, const auto& last) {
    Pairs expected;
    for (; first != last && expected.size() < most; ++first) expected.emplace_back(*first);
    return std::exchange(seen, {}) == expected;
  };
  map.for_from(tx, low, visit);
  if (!saw(model.lower_bound(low), model.end())) FAIL("for_from");
  map.for_each_while(tx, visit);
  if (!saw(model.begin(), model.end())) FAIL("for_each_while");
  map.for_each_reverse(tx, visit);
  if (!saw(model.rbegin(), model.rend())) FAIL("for_each_reverse");
  map.for_range_reverse(tx, low, high, visit);
  if (!saw(std::reverse_iterator(range_end()), std::reverse_iterator(model.lower_bound(low))))
    FAIL("for_range_reverse");
}

// The keys from 0 to 400, in steps of 50, whose put or add aborts the reader. The multiples of 100 are there.
template <class Container>
std::vector<int> keys_that_abort(const std::function<void(Txn&, Container&)>& reader) {
  std::vector<int> keys;
  for (int key = 0; key <= 400; key += 50) {
    Container container;
    const auto write = [&](Txn& tx, int where) {
      if constexpr (std::is_same_v<Container, Levels>) {
        container.put(tx, where, 0);
      } else {
        container.add(tx, where);
      }
    };
    for (int there = 0; there <= 400; there += 100) atomically([&](Txn& tx) { write(tx, there); });
    if (attempts_around([&](Txn& tx) { reader(tx, container); }, [&](Txn& tx) { write(tx, key); }) > 1)
      keys.push_back(key);
  }
  return keys;
}

}  // namespace

TEMPLATE_TEST_CASE("the ends and ranges of an ordered map agree with std::map, through rollbacks", "", Levels,
                   (OrderedMap<int, int, Eager>), (OrderedMap<int, int, Pessimistic>),
                   (OrderedMap<int, int, Eager, Pessimistic>)) {
  TestType map;
  std::map<int, int> model;
  Random random(5);
  const std::function<void(int)> part = [&](int depth) {
    const auto saved = model;
    try {
      atomically([&](Txn& tx) {
        for (int calls = random.below(depth == 0 ? 200 : 30); calls > 0; --calls)
          depth < 2 && random.one_in(30) ? part(depth + 1) : mirror_ranges(tx, map, model, random);
        if (random.one_in(3)) throw Oops{};
      });
    } catch (const Oops&) {
      model = saved;
    }
  };
  for (int round = 0; round < 12; ++round) part(0);
  CHECK(atomically([&](Txn& tx) { return map.size(tx); }) == model.size());
}

TEST_CASE("a search or a scan that stops conflicts with the gaps that it touches, and with no entry beyond") {
  using Keys = std::vector<int>;
  const auto down_to_300 = [](int key, auto... /*value*/) { return key > 300; };
  const auto in_map = keys_that_abort<Levels>;
  CHECK(in_map([](Txn& tx, Levels& map) { map.for_from(tx, 120, [](int key, int) { return key < 200; }); }) ==
        Keys{150, 200});
  CHECK(in_map([](Txn& tx, Levels& map) {
          map.for_each_while(tx, [](int key, int) { return key < 100; });
        }) == Keys{0, 50, 100});
  CHECK(in_map([](Txn& tx, Levels& map) { map.for_range_reverse(tx, 120, 180, [](int, int) {}); }) ==
        Keys{150, 200});
  CHECK(in_map([](Txn& tx, Levels& map) { map.remove_range(tx, 120, 220); }) == Keys{150, 200, 250, 300});
  // An entry's value shares a location with the gap below it, and a set has no values.
  CHECK(in_map([&](Txn& tx, Levels& map) { map.for_each_reverse(tx, down_to_300); }) ==
        Keys{250, 300, 350, 400});
  CHECK(in_map([](Txn& tx, Levels& map) { static_cast<void>(map.floor(tx, 220)); }) ==
        Keys{150, 200, 250, 300});
  using Numbers = OrderedSet<int>;
  CHECK(keys_that_abort<Numbers>([&](Txn& tx, Numbers& set) { set.for_each_reverse(tx, down_to_300); }) ==
        Keys{350, 400});
}

TEST_CASE("a search downwards in a set conflicts with the removal of what it found") {
  OrderedSet<int> numbers{1, 2, 9};
  std::optional<int> found;
  CHECK(attempts_around([&](Txn& tx) { found = numbers.floor(tx, 5); },
                        [&](Txn& tx) { numbers.remove(tx, 2); }) == 2);
  CHECK(found == 1);
}

TEST_CASE("a reverse scan sees what its visitor does further down, and takes views of string keys") {
  OrderedSet<std::string> names{"ann", "bob", "cy", "di", "ed"};
  atomically([&](Txn& tx) {
    std::string seen;
    names.for_range_reverse(tx, "b", std::string_view("ed"), [&](const std::string& name) {
      seen += name + ' ';
      names.remove(tx, name);
      if (name == "di") names.remove(tx, "cy"), names.add(tx, "bud");
    });
    CHECK(seen == "di bud bob ");
    CHECK(names.before(tx, "ed") == "ann");
    CHECK(names.remove_range(tx, "a", "b") == 1);
    CHECK(names.pop_first(tx) == "ed");
  });
}

TEST_CASE("transactions that never overlap never abort, whoever last used a location") {
  Levels queue;
  std::binary_semaphore filled(0);
  std::binary_semaphore emptied(1);
  constexpr int handovers = 6;
  constexpr int batch = 300;
  const Statistics before = statistics();
  std::thread consumer([&] {
    for (int turn = 0; turn < handovers; ++turn) {
      filled.acquire();
      for (int i = 0; i < batch; ++i) atomically([&](Txn& tx) { queue.pop_first(tx); });
      emptied.release();
    }
  });
  std::uint64_t most_looks = 0;
  for (int key = 0; key < handovers * batch; ++key) {
    if (key % batch == 0) emptied.acquire();
    atomically([&](Txn& tx) {
      const std::uint64_t epoch = CurrentAttempt(tx).epoch();
      queue.put(tx, key, 0);
      most_looks = std::max(most_looks, 1 + CurrentAttempt(tx).epoch() - epoch);
    });
    if ((key + 1) % batch == 0) filled.release();
  }
  consumer.join();
  CHECK((statistics() - before).aborts() == 0);
  CHECK(most_looks == 2);
}

}  // namespace proust::testing
