// What OrderedMap and OrderedSet promise beyond the suite that every object passes.
#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/tables.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

using Index = OrderedMap<int, int>;

std::vector<int> keys_between(const Index& index, Txn& tx, int low, int high) {
  std::vector<int> keys;
  index.for_range(tx, low, high, [&](int key, int /*value*/) { keys.push_back(key); });
  return keys;
}

std::map<int, int> multiples(int step, int count) {
  std::map<int, int> entries;
  for (int i = 0; i < count; ++i) entries[i * step] = i;
  return entries;
}

// How often the body runs, when `other` commits after its first run.
unsigned attempts_despite(const Body& body, const Body& other) {
  Ref<int> written;
  return atomically([&](Txn& tx) {
    body(tx);
    written.set(tx, 1);
    if (tx.attempt() == 1) commit_elsewhere(other);
    return tx.attempt();
  });
}

// Whether two scans in one attempt differ, when a key is put into their range in between.
bool shows_phantom(const Variant& variant) {
  const auto subject = variant.make();
  const auto perform = [&](Txn& tx, Call call) { return subject->perform(tx, call); };
  const Call scan{Op::for_range, 0, 60};
  atomically([&](Txn& tx) { perform(tx, {Op::put, 8, 0}); });
  bool differ = false;
  atomically([&](Txn& tx) {
    const Value first = perform(tx, scan);
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { perform(other, {Op::put, 5, 0}); });
    differ |= perform(tx, scan) != first;
  });
  return differ;
}

}  // namespace

TEST_CASE("a range has no phantoms, and has them without the location of the gap") {
  for (const Variant& variant : bundled_variants()) {
    if (variant.kind != Kind::ordered_map || variant.name.find("pessimistic") != std::string::npos) continue;
    INFO(variant.name);
    CHECK_FALSE(shows_phantom(variant));
  }
  CHECK(shows_phantom(ordered_map_without_gaps()));
}

TEST_CASE("a scan conflicts with changes in its range and up to the next entry, and with no others") {
  for (int key = 85; key < 145; key += 5) {
    INFO(key);
    Index index(multiples(10, 40));
    const Body scan = [&](Txn& tx) { keys_between(index, tx, 100, 125); };
    const unsigned attempts = attempts_despite(scan, [&](Txn& tx) { index.put(tx, key, -1); });
    CHECK(attempts == (key > 90 && key <= 130 ? 2 : 1));
  }
}

TEST_CASE("empty causes an abort only if the ordered map has become empty") {
  const bool refills = GENERATE(false, true);
  Index index(multiples(1, 100));
  const Body replace_all = [&](Txn& tx) {
    index.clear(tx);
    if (refills) index.put(tx, 100, 0);
  };
  bool empty = true;
  CHECK(attempts_despite([&](Txn& tx) { empty = index.empty(tx); }, replace_all) == (refills ? 1 : 2));
  CHECK(empty == !refills);
}

TEST_CASE("an attempt notices a removal that its own pending edits would hide") {
  const bool puts = GENERATE(false, true);
  Index index{{10, 0}, {20, 0}, {30, 0}};
  Ref<bool> ten_is_there{true};
  bool agree = true;
  atomically([&](Txn& tx) {
    const bool expected = ten_is_there.get(tx);
    puts ? index.put(tx, 15, 0) : index.remove(tx, 20);
    if (tx.attempt() == 1) {
      commit_elsewhere([&](Txn& other) {
        index.remove(other, 10);
        ten_is_there.set(other, false);
      });
    }
    agree &= (index.first(tx).value().first == 10) == expected;
  });
  CHECK(agree);
}

TEST_CASE("a scan sees what its visitor does further up") {
  Index index(multiples(10, 5));
  atomically([&](Txn& tx) {
    std::vector<int> seen;
    index.for_range(tx, 0, 100, [&](int key, int /*value*/) {
      seen.push_back(key);
      index.remove(tx, key);
      if (key == 10) index.remove(tx, 20);
      if (key == 30) index.put(tx, 35, 0);
    });
    CHECK(seen == std::vector{0, 10, 30, 35, 40});
    CHECK(index.empty(tx));
    index.put(tx, 5, 0);
    CHECK(keys_between(index, tx, 9, 2).empty());
  });
}

TEST_CASE("a scan whose visitor edits here and there agrees with std::map") {
  Random random(1);
  for (int round = 0; round < 300; ++round) {
    std::map<int, int> model = multiples(3, 40);
    Index index(model);
    atomically([&](Txn& tx) {
      int passed = -1;
      index.for_range(tx, 0, 150, [&](int key, int value) {
        const auto expected = model.upper_bound(std::exchange(passed, key));
        REQUIRE((expected != model.end() && expected->first == key && expected->second == value));
        const int target = random.one_in(6) ? key + random.below(12) : key - random.below(3);
        if (random.one_in(8)) {
          index.remove(tx, target);
          model.erase(target);
        } else {
          index.put(tx, target, model[target] = random.below(100));
        }
      });
      REQUIRE(model.upper_bound(passed) == model.lower_bound(150));
    });
    std::map<int, int> committed;
    atomically([&](Txn& tx) { index.for_each(tx, [&](int key, int value) { committed[key] = value; }); });
    REQUIRE(committed == model);
  }
}

TEST_CASE("ascending puts see a key that is appended between them, and one that a rollback uncovers") {
  Index index(multiples(10, 3));
  std::optional<int> previous;
  const unsigned attempts =
      attempts_around([&](Txn& tx) { index.put(tx, 30, 0); }, [&](Txn& tx) { index.put(tx, 40, 7); },
                      [&](Txn& tx) { previous = index.put(tx, 40, 8); });
  CHECK(attempts == 2);
  CHECK(previous == 7);
  atomically([&](Txn& tx) {
    index.put(tx, 5, 0);
    const auto append = [&](Txn& part) {
      index.put(part, 50, 0);
      throw Oops{};
    };
    CHECK_THROWS_AS(atomically(tx, append), Oops);
    CHECK(index.put(tx, 40, 9) == 8);
  });
}

TEST_CASE("each of a run of appends conflicts as the first does") {
  Index index(multiples(10, 3));
  int next = 30;
  const Body append_two = [&](Txn& tx) {
    index.put(tx, next++, 0);
    index.put(tx, next++, 0);
  };
  CHECK(attempts_despite([&](Txn& tx) { CHECK(index.size(tx) % 2 == 1); }, append_two) == 2);
  CHECK(attempts_despite(append_two, [&](Txn& tx) { CHECK(index.size(tx) == 5); }) == 1);
  CHECK(attempts_despite(append_two, [&](Txn& tx) { index.put(tx, next - 1, 1); }) == 2);
}

// Each edit starts from where its look or the edit before it ended, which another commit may have moved.
TEST_CASE("runs of edits land in their places while leaves split, merge and change under them") {
  struct Step {
    int key;
    std::optional<int> value;
  };
  using Steps = std::vector<Step>;
  using Results = std::vector<std::optional<int>>;
  Random random(2);
  std::map<int, int> model;
  Index index;
  const auto draw = [&](int round) {
    Steps steps(1 + random.below(24U));
    const bool removes = random.one_in(round / 100 % 2 == 0 ? 5 : 2);
    int key = random.one_in(3) && !model.empty() ? model.rbegin()->first - 3 : random.below(300);
    for (Step& step : steps) {
      key += random.one_in(12) ? -random.below(20) : 1 + random.below(2);
      step = {key, removes == random.one_in(10) ? std::optional(random.below(100)) : std::nullopt};
    }
    return steps;
  };
  const auto run = [&](Txn& tx, const Steps& steps, Results& results) {
    for (const auto& [key, value] : steps)
      results.push_back(value ? index.put(tx, key, *value) : index.remove(tx, key));
  };
  const auto run_model = [&](const Steps& steps, Results& results) {
    for (const auto& [key, value] : steps) {
      const auto old = model.extract(key);
      results.push_back(old ? std::optional(old.mapped()) : std::nullopt);
      if (value) model[key] = *value;
    }
  };
  for (int round = 0; round < 400; ++round) {
    const Steps first = draw(round);
    const Steps undone = draw(round);
    const Steps foreign = draw(round);
    const Steps last = draw(round);
    const bool rolls_back = random.one_in(3);
    Results results;
    Results ignored;
    const auto fail = [&](Txn& part) {
      run(part, undone, ignored);
      throw Oops{};
    };
    const Body before = [&](Txn& tx) {
      results.clear();
      run(tx, first, results);
      if (rolls_back) CHECK_THROWS_AS(atomically(tx, fail), Oops);
    };
    attempts_around(
        before, [&](Txn& tx) { run(tx, foreign, ignored); }, [&](Txn& tx) { run(tx, last, results); });
    Results expected;
    run_model(foreign, ignored);
    run_model(first, expected);
    run_model(last, expected);
    REQUIRE(results == expected);
    std::vector<std::pair<const int, int>> entries;
    atomically(
        [&](Txn& tx) { index.for_each(tx, [&](int key, int value) { entries.emplace_back(key, value); }); });
    REQUIRE(std::equal(entries.begin(), entries.end(), model.begin(), model.end()));
    REQUIRE(atomically([&](Txn& tx) { return index.size(tx); }) == model.size());
  }
}

// Another thread moves the rows of the leaf at each comparison in turn, and leaves the answer as it was.
TEST_CASE("a B+-tree hands out no row of a leaf that has changed during the search") {
  using Tree = detail::btree::Tree<int, int, false, 4, 3>;
  const auto up_to = [](int key) { return [key](int stored) { return stored <= key; }; };
  const bool inserts = GENERATE(false, true);
  const bool looks_back = GENERATE(false, true);
  for (int point = 15; point < 80; point += 10) {
    for (int turn = 0, comparisons = 1; turn < comparisons; ++turn) {
      Tree tree;
      const auto edit = [&](int key, bool adds) {
        detail::btree::Place place;
        adds ? tree.insert(up_to(key), place, key, 0, 1) : void(tree.erase(up_to(key), place));
      };
      for (int key = 0; key <= 80; key += 10) edit(key, true);
      comparisons = 0;
      const auto disturbed = [&](int stored) {
        if (comparisons++ == turn) std::thread(edit, point - (inserts ? 8 : 15), inserts).join();
        return stored <= point;
      };
      int before = point - 5;
      int after = 0;
      const auto take_before = [&](const auto& row) { return before = *row.key, false; };
      const auto take_after = [&](const auto& row) { return after = *row.key, false; };
      detail::btree::Place place;
      if (looks_back) tree.locate(Tree::Reading(tree.reclaimer()), disturbed, place, take_before);
      tree.read(Tree::Reading(tree.reclaimer()), disturbed, place, take_after);
      REQUIRE(before == point - 5);
      REQUIRE(after == point + 5);
      edit(point + 1, true);  // perhaps in the leaf to the left of the place
      tree.read(Tree::Reading(tree.reclaimer()), up_to(point), place, take_after);
      REQUIRE(after == point + 1);
    }
  }
}

// Under this table a removal of nothing is logged too.
TEST_CASE("an update forgets an entry that was removed while it copied the value") {
  struct Noisy {
    explicit Noisy(std::function<void()>& action) : on_copy(&action) {}
    Noisy(const Noisy& other) : on_copy(other.on_copy) {
      if (const auto action = std::exchange(*on_copy, nullptr)) action();
    }

    std::function<void()>* on_copy;
  };
  const bool puts = GENERATE(false, true);
  std::function<void()> on_copy;
  OrderedMap<int, Noisy, SingleLock<tables::sorted_64>> map{{1, Noisy(on_copy)}, {2, Noisy(on_copy)}};
  atomically([&](Txn& tx) {
    on_copy = [&] { commit_elsewhere([&](Txn& other) { map.remove(other, 2); }); };
    const auto previous = puts ? map.put(tx, 2, Noisy(on_copy)) : map.remove(tx, 2);
    CHECK_FALSE(previous.has_value());
  });
  CHECK(atomically([&](Txn& tx) { return map.contains(tx, 1); }));
  CHECK(atomically([&](Txn& tx) { return map.contains(tx, 2); }) == puts);
  CHECK(atomically([&](Txn& tx) { return map.size(tx); }) == (puts ? 2U : 1U));
}

TEST_CASE("an ordered map has the helpers of Map") {
  Index index{{2, 20}, {1, 10}, {2, 21}};
  atomically([&](Txn& tx) {
    CHECK(index.put_if_absent(tx, 2, 0) == 20);
    CHECK(index.put_if_absent(tx, 3, 30) == std::nullopt);
    CHECK(index.update(tx, 3, [](std::optional<int> old) { return old.value() + 1; }) == 31);
    CHECK(index.update(tx, 1, [](std::optional<int> /*old*/) { return std::nullopt; }) == std::nullopt);
    CHECK(index.first(tx) == std::pair(2, 20));
    CHECK(index.last(tx) == std::pair(3, 31));
  });
}

TEST_CASE("string keys are found by views and literals, in the order of the comparator") {
  OrderedSet<std::string, std::greater<std::string>> names{"ann", "bob", "cy"};  // NOLINT: not transparent
  atomically([&](Txn& tx) {
    CHECK(names.first(tx) == "cy");
    CHECK(names.contains(tx, std::string_view("bob")));
    CHECK(names.upper_bound(tx, "bob") == "ann");
    CHECK(names.remove(tx, std::string_view("bob")));
    CHECK_FALSE(names.remove(tx, "bob"));
  });
}

TEST_CASE("the comparisons of a call are logarithmic, also after many removals in the same transaction") {
  struct Counting {
    bool operator()(int a, int b) const { return ++*count, a < b; }
    long* count;
  };
  constexpr int keys = 4000;
  long comparisons = 0;
  OrderedMap<int, int, Counting> index(multiples(1, keys), Counting{&comparisons});
  atomically([&](Txn& tx) {
    comparisons = 0;
    index.for_range(tx, 0, keys, [](int /*key*/, int /*value*/) {});
    CHECK(comparisons < keys + 100);
    comparisons = 0;
    for (int i = 0; i < keys; ++i)
      index.put(tx, keys + index.remove(tx, index.first(tx).value().first).value(), 0);
    CHECK(comparisons < keys * 150L);
  });
}

TEST_CASE("an ordered map's memory stays flat under endless inserts and removals, and comes back") {
  const std::int64_t at_start = live_bytes();
  Index index;
  int next = 0;
  const auto churn = [&](int rounds) {
    for (const int end = next + rounds; next < end; ++next) {
      atomically([&](Txn& tx) {
        index.put(tx, next, 0);
        index.remove(tx, next - 2000);
      });
    }
    return live_bytes() - at_start;
  };
  const std::int64_t settled = churn(10'000);
  CHECK(churn(20'000) < settled + 20'000);  // the allocator rounds; a leak of leaves would be 500,000
  for (int key = next - 2000; key < next; ++key) atomically([&](Txn& tx) { index.remove(tx, key); });
  CHECK(live_bytes() - at_start < settled - 2000L * 20);
}

TEST_CASE("a failed allocation anywhere in a transaction leaves an ordered map as it was") {
  Index index;
  for (int round = 0; round < 30; ++round) {
    for (int failing = 0;; ++failing) {
      allocation_fuse() = {failing};
      try {
        atomically([&](Txn& tx) {
          for (int i = 0; i < 25; ++i) index.put(tx, 25 * round + i, 0);
        });
      } catch (const std::bad_alloc&) {
        REQUIRE(atomically([&](Txn& tx) { return keys_between(index, tx, 0, 1000).size(); }) ==
                25 * static_cast<std::size_t>(round));
        continue;
      }
      allocation_fuse() = {};
      break;
    }
  }
  CHECK(atomically([&](Txn& tx) { return index.size(tx); }) == 750);
}

}  // namespace proust::testing
