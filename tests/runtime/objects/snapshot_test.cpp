// What a snapshot sees of each object, after commits that it must not see.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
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
#include "support/tripwire.hpp"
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
  std::shared_ptr<const HoldsView> shared;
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

// A container of the program's own, with no find_entry.
struct ListedNames {
  using key_type = std::string_view;
  using mapped_type = int;

  static std::hash<std::string_view> hash_function() { return {}; }
  static std::equal_to<> key_eq() { return {}; }
  bool find(std::string_view key, std::size_t /*hash*/, auto&& found) const {
    return entries.contains(key) && (found(entries.at(key)), true);
  }
  void put(std::string_view key, std::size_t /*hash*/, int value) { entries[key] = value; }
  void erase(std::string_view key, std::size_t /*hash*/) { entries.erase(key); }
  [[nodiscard]] std::size_t size() const { return entries.size(); }
  void for_each(auto&& visit) const {
    for (const auto& [key, value] : entries) visit(key, value);
  }
  [[nodiscard]] ListedNames snapshot() const { return *this; }

  std::map<std::string_view, int> entries;
};

}  // namespace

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

TEST_CASE("a snapshot lists a heap in order after a commit was taken back around another") {
  PriorityQueue<int> heap{3, 5};
  Tripwire wire;
  const std::function<void()> overtake = [&] {
    commit_elsewhere([&](Txn& t) { heap.insert(t, 3); });
    throw Oops{};
  };
  snapshot([&](Txn& tx) {
    independently([&](Txn& t) { heap.drain(t), heap.insert(t, 1); });
    CHECK_THROWS_AS(independently([&](Txn& t) { heap.insert(t, 5), wire.trip(t, overtake); }), Oops);
    CHECK(elements_of<int>(tx, heap) == std::vector{3, 5});
    CHECK(heap.contains(tx, 5));
  });
}

TEST_CASE("a snapshot does not compare a shared key that may have changed since its removal") {
  using Task = std::shared_ptr<int>;
  struct ByPriority {
    bool operator()(const Task& a, const Task& b) const { return *a < *b; }
  };
  const Task first = std::make_shared<int>(1);
  const Task second = std::make_shared<int>(2);
  OrderedSet<Task, ByPriority> by_priority{first, second};
  OrderedSet<std::pair<int, Task>> by_address{{1, first}, {2, second}};
  snapshot([&](Txn& tx) {
    independently([&](Txn& t) { by_priority.clear(t), by_address.clear(t); });
    *first = 3;
    independently([&](Txn& t) { by_priority.add(t, first); });
    CHECK_THROWS_AS(by_priority.first(tx), UsageError);
    CHECK(by_address.contains(tx, {1, first}));
  });
}

TEST_CASE("a snapshot trusts a container of your own neither to scan nor to hold the argument as its key") {
  Map<std::string_view, int, ListedNames> map{{"ann", 1}};
  snapshot([&](Txn& tx) {
    CHECK(map.get(tx, "ann") == 1);
    CHECK_THROWS_WITH((contents_of<std::string_view, int>(tx, map)), ContainsSubstring("cannot scan"));
    std::string argument = "ann";
    independently([&](Txn& t) { map.put(t, argument, 2); });
    argument = "bob";
    CHECK_THROWS_AS(map.get(tx, "ann"), UsageError);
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
