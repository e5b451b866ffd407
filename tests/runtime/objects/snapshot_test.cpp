// What a snapshot sees of each object, after commits that it must not see.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct Square {
  auto operator<=>(const Square&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm

  int file;
  std::string rank;
};

struct SquareHash {
  std::size_t operator()(const Square& square) const { return static_cast<std::size_t>(square.file % 3); }
};

struct HoldsView {
  std::optional<int> first;
  std::string_view name;
};
struct HoldsNestedPointer {
  struct {
    int count;
    const char* text;
  } inner;
};
struct HoldsReference {
  const int& number;
};
struct HoldsAll {
  Square square;
  char code[4];
  std::vector<double> numbers;
  std::shared_ptr<HoldsView> shared;
};
static_assert(detail::owns_its_data<Square> && detail::owns_its_data<HoldsAll>);
static_assert(!detail::owns_its_data<HoldsView> && !detail::owns_its_data<HoldsNestedPointer> &&
              !detail::owns_its_data<HoldsReference> && !detail::owns_its_data<std::pair<int, HoldsView>>);

template <class K, class V, class AnyMap>
std::multimap<K, V> contents_of(Txn& tx, const AnyMap& map) {
  std::multimap<K, V> all;
  map.for_each(tx, [&](const K& key, const V& value) { all.emplace(key, value); });
  return all;
}

template <class T, class AnyQueue>
std::vector<T> elements_of(Txn& tx, const AnyQueue& queue) {
  std::vector<T> all;
  queue.for_each(tx, [&](const T& element) { all.push_back(element); });
  return all;
}

template <class AnyMap>
void check_snapshot_of_map() {
  AnyMap map{{1, 10}, {2, 20}, {3, 30}};
  const auto check = [&](Txn& tx) {
    CHECK(contents_of<int, int>(tx, map) == std::multimap<int, int>{{1, 10}, {2, 20}, {3, 30}});
    CHECK(map.at(tx, 1) == 10);
    CHECK(map.contains(tx, 2));
    CHECK_FALSE(map.get(tx, 4));
    CHECK(map.size(tx) == 3);
    CHECK_FALSE(map.empty(tx));
  };
  snapshot([&](Txn& tx) {
    check(tx);
    commit_elsewhere(
        [&](Txn& t) { map.put(t, 1, 11), map.put(t, 1, 12), map.remove(t, 2), map.put(t, 4, 40); });
    check(tx);
    commit_elsewhere([&](Txn& t) { map.clear(t), map.put(t, 3, 31); });
    commit_elsewhere([&](Txn& t) { map.clear(t); });
    check(tx);
  });
  CHECK(snapshot([&](Txn& tx) { return map.empty(tx); }));
}

}  // namespace

TEST_CASE("a snapshot sees a map as it was") {
  check_snapshot_of_map<Map<int, int>>();
  check_snapshot_of_map<TrieMap<int, int>>();
  check_snapshot_of_map<OrderedMap<int, int>>();
}

TEST_CASE("a snapshot finds keys that are strings, structs and NaNs") {
  Map<std::string, std::string> names{{"ann", "a"}};
  Set<Square, SquareHash> squares(std::vector<Square>{{1, "a"}, {4, "b"}});
  const double nan = std::numeric_limits<double>::quiet_NaN();
  Map<double, int> numbers{{-0.0, 1}, {nan, 2}};
  snapshot([&](Txn& tx) {
    commit_elsewhere([&](Txn& t) {
      names.remove(t, "ann"), names.put(t, "bob", "b");
      squares.remove(t, {1, "a"}), squares.add(t, {7, "c"});
      numbers.remove(t, 0.0), numbers.put(t, 0.0, 3), numbers.put(t, nan, 4);
    });
    CHECK(names.get(tx, std::string_view("ann")) == "a");
    CHECK_FALSE(names.contains(tx, "bob"));
    CHECK(squares.contains(tx, {1, "a"}));
    CHECK_FALSE(squares.contains(tx, {7, "c"}));
    for (int round = 0; round < 2; ++round) {
      std::multiset<int> seen;
      numbers.for_each(tx, [&](double key, int value) { seen.insert(std::signbit(key) ? -value : value); });
      CHECK(seen == std::multiset{-1, 2});
      commit_elsewhere([&](Txn& t) { numbers.clear(t); });
    }
  });
}

TEST_CASE("a snapshot searches and scans an ordered map as it was, while it changes") {
  Random random(1);
  OrderedMap<int, int> map;
  std::map<int, int> model;
  const auto draw = [&] { return static_cast<int>(random.below(400U)); };
  const auto change = [&](int calls) {
    for (int i = 0; i < calls; ++i) {
      const int key = draw();
      const int end = key + (random.one_in(40) ? 60 : 1);
      if (random.one_in(3)) {
        independently([&](Txn& tx) { map.remove_range(tx, key, end); });
        model.erase(model.lower_bound(key), model.lower_bound(end));
      } else {
        independently([&, value = model[key] = draw()](Txn& tx) { map.put(tx, key, value); });
      }
    }
  };
  using Entries = std::vector<std::pair<int, int>>;
  for (int round = 0; round < 4; ++round) {
    change(300);
    snapshot([&, was = model](Txn& tx) {
      const auto at = [&](auto place) {
        return place == was.end() ? std::nullopt : std::optional<std::pair<int, int>>(*place);
      };
      const auto before = [&](auto place) { return at(place == was.begin() ? was.end() : std::prev(place)); };
      for (int i = 0; i < 20; ++i) {
        const int key = draw();
        CHECK(map.lower_bound(tx, key) == at(was.lower_bound(key)));
        CHECK(map.upper_bound(tx, key) == at(was.upper_bound(key)));
        CHECK(map.floor(tx, key) == before(was.upper_bound(key)));
        CHECK(map.before(tx, key) == before(was.lower_bound(key)));
        CHECK(map.first(tx) == at(was.begin()));
        CHECK(map.last(tx) == before(was.end()));
        Entries up;
        Entries down;
        map.for_range(tx, key, key + 90, [&](int k, int v) { up.emplace_back(k, v), change(k % 2); });
        map.for_range_reverse(tx, key, key + 90, [&](int k, int v) { down.emplace(down.begin(), k, v); });
        CHECK(up == Entries(was.lower_bound(key), was.lower_bound(key + 90)));
        CHECK(down == up);
      }
    });
  }
}

TEST_CASE("a snapshot sees queues, counters and Refs as they were") {
  Queue<std::string> queue{"a", "b", "c"};
  PriorityQueue<int> numbers{5, 3, 5, 8};
  PriorityQueue<std::string> words{"b", "d"};
  CopyOnWriteQueue<int> persistent{2};
  Counter<> counter{7};
  Ref<std::string> text{"old"};
  snapshot([&](Txn& tx) {
    for (int round = 0; round < 6; ++round) {
      commit_elsewhere([&](Txn& t) {
        queue.try_push(t, "z"), queue.try_pop(t), queue.close(t);
        numbers.insert(t, 5), numbers.remove_min(t), numbers.remove_min(t);
        words.insert(t, "c"), words.remove_min(t);
        persistent.insert(t, 1);
        counter.add(t, 2);
        text.set(t, "new");
      });
      CHECK(elements_of<std::string>(tx, queue) == std::vector<std::string>{"a", "b", "c"});
      CHECK((queue.front(tx) == "a" && queue.size(tx) == 3 && !queue.empty(tx) && !queue.closed(tx)));
      CHECK((numbers.min(tx) == 3 && numbers.size(tx) == 4 && !numbers.empty(tx)));
      CHECK(elements_of<int>(tx, persistent) == std::vector{2});
      CHECK((counter.value(tx) == 7 && counter.at_least(tx, 7) && !counter.at_least(tx, 8)));
      CHECK(text.get(tx) == "old");
      if (round == 0) continue;
      CHECK(elements_of<int>(tx, numbers) == std::vector{3, 5, 5, 8});
      CHECK(elements_of<std::string>(tx, words) == std::vector<std::string>{"b", "d"});
      CHECK((words.contains(tx, "b") && !words.contains(tx, "c")));
    }
  });
}

TEST_CASE("a snapshot refuses an eager object, and a key that may dangle") {
  Map<int, int, Eager> eager;
  CHECK_THROWS_WITH(snapshot([&](Txn& tx) { return eager.get(tx, 1); }), ContainsSubstring("Eager"));
  CHECK_THROWS_WITH(snapshot([&](Txn& tx) { return eager.empty(tx); }), ContainsSubstring("Eager"));

  Set<std::string_view> names(std::vector<std::string_view>{"ann", "bob"});
  snapshot([&](Txn& tx) {
    commit_elsewhere([&](Txn& t) { names.add(t, "cy"); });
    CHECK((names.contains(tx, "ann") && !names.contains(tx, "cy")));
    commit_elsewhere([&](Txn& t) { names.remove(t, "bob"); });
    CHECK_THROWS_WITH(names.contains(tx, "ann"), ContainsSubstring("self_contained"));
    CHECK(names.size(tx) == 2);
  });
}

TEST_CASE("old values take memory only for what changes during a snapshot, and give it back") {
  constexpr int keys = 4000;
  Map<int, int> map;
  OrderedMap<int, int> ordered;
  std::vector<Ref<int>> refs(keys);
  const auto write = [&](int count, int value) {
    for (int key = 0; key < count; ++key) {
      independently([&](Txn& tx) {
        map.put(tx, key, value), ordered.put(tx, key, value),
            refs[static_cast<std::size_t>(key)].set(tx, value);
      });
    }
  };
  write(keys, 0);
  snapshot([&](Txn& /*tx*/) { write(keys, 1); });  // which warms up the thread's spare Txn
  const std::int64_t before = live_bytes();
  std::vector<std::int64_t> held;
  held.reserve(4);
  snapshot([&](Txn& tx) {
    for (const Ref<int>& ref : refs) static_cast<void>(ref.get(tx));
    held.push_back(live_bytes() - before);
    write(10, 2);
    held.push_back(live_bytes() - before);
    for (int value = 3; value < 100; ++value) write(10, value);
    held.push_back(live_bytes() - before);
    write(keys, 2);
    held.push_back(live_bytes() - before);
  });
  const std::int64_t after = live_bytes() - before;
  CHECK(held[0] < 100);
  CHECK(held[1] < 30'000);
  CHECK(held[2] < 60'000);
  CHECK(held[3] > 10 * held[2]);
  CHECK(after == held[0]);
}

TEST_CASE("a snapshot is right or is lost, whichever allocation of a commit fails") {
  for (int failure = 0, lost = 0;; ++failure) {
    Map<std::string, std::string> map{{"a", "old"}};
    OrderedMap<int, int> ordered{{1, 1}};
    Queue<std::string> queue{"a", "b"};
    PriorityQueue<int> heap{1, 2};
    Ref<std::string> text{"old"};
    bool blown = false;
    snapshot([&](Txn& tx) {
      const auto update = [&](Txn& t) {
        queue.pop(t), heap.remove_min(t), heap.insert(t, 1), heap.insert(t, 0), text.set(t, "new");
        ordered.remove(t, 1), map.put(t, "a", "new"), map.put(t, "b", "new");
      };
      independently([](Txn& /*tx*/) {});
      allocation_fuse() = {failure};
      try {
        independently(update);
      } catch (const std::bad_alloc&) {
      }
      blown = std::exchange(allocation_fuse(), {}).blown;
      independently(update);
      try {
        const bool same = contents_of<std::string, std::string>(tx, map) ==
                              std::multimap<std::string, std::string>{{"a", "old"}} &&
                          ordered.get(tx, 1) == 1 && text.get(tx) == "old" &&
                          elements_of<std::string>(tx, queue) == std::vector<std::string>{"a", "b"} &&
                          elements_of<int>(tx, heap) == std::vector{1, 2};
        CHECK(same);
      } catch (const UsageError&) {
        ++lost;
        CHECK(blown);
      }
    });
    if (blown) continue;
    CHECK(lost > 0);
    CHECK(lost < failure);
    break;
  }
}

}  // namespace proust::testing
