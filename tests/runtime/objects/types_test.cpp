// Keys, values, hashes and comparators beyond the plain ones of the behaviour suite.
#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "proust/tables/map_64.hpp"
#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct FewHashes {
  std::size_t operator()(int key) const { return static_cast<std::size_t>(key % buckets); }
  int buckets;
};

struct Job {
  int priority;
  std::string name;
};

struct UrgentFirst {
  bool operator()(const Job& a, const Job& b) const { return a.priority > b.priority; }
};

template <class Locking, class Updates>
using JobQueue = PriorityQueue<Job, UrgentFirst, tables::pqueue_16, Locking, Updates>;

using FlatColliding = Map<int, int, tables::map_64, HashMap<int, int, FewHashes>>;
using NodeColliding =
    Map<int, int, tables::map_64, HashMap<int, int, FewHashes, std::function<bool(int, int)>>>;
using TrieColliding = Map<int, int, tables::map_64, HashTrie<int, int, FewHashes>>;

template <class MapType>
void check_against_std_map(MapType& map) {
  std::map<int, int> expected;
  Random random(3);
  for (int round = 0; round < 300; ++round) {
    atomically([&](Txn& tx) {
      for (int i = 0; i < 10; ++i) {
        const int key = random.below(400) - 200;
        const bool removes = random.one_in(round < 150 ? 4 : 2);
        const auto previous = removes ? map.remove(tx, key) : map.put(tx, key, round);
        if (previous != (expected.contains(key) ? std::optional(expected[key]) : std::nullopt))
          FAIL("key " << key);
        expected.erase(key);
        if (!removes) expected[key] = round;
      }
    });
  }
  std::map<int, int> found;
  atomically([&](Txn& tx) { map.for_each(tx, [&](int key, int value) { found[key] = value; }); });
  CHECK(found == expected);
}

}  // namespace

TEST_CASE("maps work with a hash that has state and collides") {
  const FewHashes hash{GENERATE(1, 37)};
  FlatColliding flat(hash);
  NodeColliding node(hash, std::equal_to<>());
  TrieColliding trie(hash);
  check_against_std_map(flat);
  check_against_std_map(node);
  check_against_std_map(trie);
}

TEST_CASE("the key with the bits of a vacant slot is a key like any other") {
  struct SameHash {
    std::size_t operator()(long /*key*/) const { return 0; }
  };
  const std::array keys{std::numeric_limits<long>::min(), 0L, 1L};
  Map<long, int, tables::map_64, HashMap<long, int, SameHash>> map;
  std::array<std::optional<int>, keys.size()> expected;
  Random random(1);
  for (int round = 0; round < 500; ++round) {
    const std::size_t i = random.below(keys.size());
    const auto value = random.one_in(2) ? std::optional(round) : std::nullopt;
    const auto previous =
        atomically([&](Txn& tx) { return value ? map.put(tx, keys[i], *value) : map.remove(tx, keys[i]); });
    REQUIRE(previous == std::exchange(expected[i], value));
    const auto absent = static_cast<std::size_t>(std::count(expected.begin(), expected.end(), std::nullopt));
    REQUIRE(atomically([&](Txn& tx) { return map.size(tx); }) == keys.size() - absent);
  }
}

TEST_CASE("a pending update is found through the container's own equality") {
  struct Initial {
    std::size_t operator()(const std::string& word) const {
      return static_cast<std::size_t>(std::tolower(word[0]));
    }
    bool operator()(const std::string& a, const std::string& b) const { return (*this)(a) == (*this)(b); }
  };
  Set<std::string, tables::set_1025, HashMap<std::string, Unit, Initial, Initial>> set;
  atomically([&](Txn& tx) {
    CHECK(set.add(tx, "apple"));
    CHECK_FALSE(set.add(tx, "Avocado"));
    CHECK(set.size(tx) == 1);
  });
  std::vector<std::string> words;
  atomically([&](Txn& tx) { set.for_each(tx, [&](const std::string& word) { words.push_back(word); }); });
  CHECK(words == std::vector<std::string>{"apple"});
}

TEST_CASE("each NaN is a key of its own, and the two zeros are one") {
  Map<double, int> map;
  const auto size = [&](Txn& tx) { return map.size(tx); };
  atomically([&](Txn& tx) {
    for (const double key : {std::nan(""), std::nan(""), -0.0, 0.0}) map.put(tx, key, 1);
    CHECK_FALSE(map.remove(tx, std::nan("")));
  });
  CHECK(atomically(size) == 3);
  atomically([&](Txn& tx) {
    map.for_each(tx, [](double key, int /*value*/) { CHECK((std::isnan(key) || std::signbit(key))); });
    map.clear(tx);
  });
  CHECK(atomically(size) == 0);
}

TEST_CASE("for_each visits the entries as they were, even if the visitor changes the map") {
  Map<int, int> map;
  atomically([&](Txn& tx) {
    for (int key = 0; key < 5; ++key) map.put(tx, key, key);
    map.for_each(tx, [&](int key, int value) { map.put(tx, key + 5, value); });
    CHECK(map.size(tx) == 10);
  });
}

TEST_CASE("a snapshot of a trie shares its nodes and is isolated in both directions") {
  HashTrie<int, std::shared_ptr<int>> trie;
  const auto value = std::make_shared<int>();
  const auto hash = [](int key) { return spread(static_cast<std::size_t>(key)); };
  for (int key = 0; key < 1000; ++key) trie.put(key, hash(key), std::shared_ptr(value));
  auto snapshot = trie.snapshot();
  CHECK(value.use_count() == 1001);
  trie.erase(1, hash(1));
  snapshot.erase(2, hash(2));
  const auto ignore = [](const auto& /*value*/) {};
  CHECK((snapshot.find(1, hash(1), ignore) && !trie.find(1, hash(1), ignore)));
  CHECK((trie.find(2, hash(2), ignore) && !snapshot.find(2, hash(2), ignore)));
}

TEMPLATE_TEST_CASE("a queue follows its comparator, and serves ties in order of arrival", "",
                   (JobQueue<Optimistic, Lazy>), (JobQueue<Pessimistic, Eager>)) {
  TestType jobs;
  for (const Job& job : {Job{1, "c"}, Job{2, "a"}, Job{1, "d"}, Job{2, "b"}, Job{1, "e"}}) {
    atomically([&](Txn& tx) { jobs.insert(tx, job); });
  }
  const auto take_and_fail = [&](Txn& tx) {
    jobs.remove_min(tx);
    jobs.remove_min(tx);
    throw Oops{};
  };
  CHECK_THROWS_AS(atomically(take_and_fail), Oops);
  std::string order;
  atomically([&](Txn& tx) {
    CHECK(jobs.contains(tx, {1, "any name"}));
    CHECK_FALSE(jobs.contains(tx, {3, "a"}));
    while (const auto job = jobs.remove_min(tx)) order += job->name;
  });
  CHECK(order == "abcde");
}

}  // namespace proust::testing
