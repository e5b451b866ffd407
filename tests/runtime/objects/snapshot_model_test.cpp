// Every read of every container, in snapshots among random commits, against the standard containers.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "support/overlap.hpp"
#include "support/tripwire.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace against_models {
namespace {

template <class T>
T draw(Random& random, int bound = 200) {
  if constexpr (std::is_same_v<T, std::string>)
    return std::to_string(random.below(bound));
  else
    return random.below(bound);
}

// What a scan shows that is told to stop after `most` entries. meanwhile() runs at each.
template <class Entry, class Scan>
std::vector<Entry> shown_by(
    const Scan& scan, std::size_t most = SIZE_MAX, const std::function<void()>& meanwhile = [] {}) {
  std::vector<Entry> shown;
  scan([&](const auto&... parts) { return shown.emplace_back(parts...), meanwhile(), shown.size() < most; });
  return shown;
}

// The rest are subjects: an object, its Model, a random update of both, and a comparison of every read.

template <class K, class AnyMap>
struct Mapped {
  using Model = std::map<K, int>;
  using Entry = std::pair<K, int>;
  using Entries = std::vector<Entry>;

  void update(Txn& tx, Model& model, Random& random) {
    const K key = draw<K>(random, random.one_in(2) ? 4 : 200);
    if (random.one_in(300)) return map.clear(tx), model.clear();
    if (random.one_in(3)) return void(map.remove(tx, key)), void(model.erase(key));
    map.put(tx, key, model[key] = draw<int>(random));
  }

  void check(Txn& tx, const Model& was, Random& random, const std::function<void()>& commit) const {
    CHECK((map.size(tx) == was.size() && map.empty(tx) == was.empty()));
    Entries all = shown_by<Entry>([&](auto visit) { map.for_each(tx, visit); });
    std::sort(all.begin(), all.end());
    CHECK(all == Entries(was.begin(), was.end()));
    CHECK(shown_by<Entry>([&](auto visit) { map.for_each_while(tx, visit); }, 3, commit).size() ==
          std::min<std::size_t>(was.size(), 3));
    for (int i = 0; i < 10; ++i) {
      const K key = draw<K>(random, i % 2 == 0 ? 4 : 200);
      const auto value = was.contains(key) ? std::optional(was.at(key)) : std::nullopt;
      CHECK((map.get(tx, key) == value && map.contains(tx, key) == value.has_value()));
      if (value) CHECK(map.at(tx, key) == value);
      if constexpr (std::is_same_v<K, std::string>) CHECK(map.get(tx, std::string_view(key)) == value);
    }
    if constexpr (requires { map.first(tx); }) check_order(tx, was, random, commit);
  }

  void check_order(Txn& tx, const Model& was, Random& random, const std::function<void()>& commit) const {
    const auto at = [&](auto place) {
      return place == was.end() ? std::nullopt : std::optional<Entry>(*place);
    };
    const auto before = [&](auto place) { return at(place == was.begin() ? was.end() : std::prev(place)); };
    const K low = draw<K>(random);
    const K high = std::max(low, draw<K>(random));
    CHECK((map.first(tx) == at(was.begin()) && map.last(tx) == before(was.end())));
    CHECK(map.lower_bound(tx, low) == at(was.lower_bound(low)));
    CHECK(map.upper_bound(tx, low) == at(was.upper_bound(low)));
    CHECK(map.floor(tx, low) == before(was.upper_bound(low)));
    CHECK(map.before(tx, low) == before(was.lower_bound(low)));
    const Entries range(was.lower_bound(low), was.lower_bound(high));
    CHECK(shown_by<Entry>([&](auto visit) { map.for_range(tx, low, high, visit); }, SIZE_MAX, commit) ==
          range);
    CHECK(shown_by<Entry>([&](auto visit) { map.for_range_reverse(tx, low, high, visit); }, SIZE_MAX,
                          commit) == Entries(range.rbegin(), range.rend()));
    CHECK(shown_by<Entry>([&](auto visit) { map.for_from(tx, low, visit); }) ==
          Entries(was.lower_bound(low), was.end()));
    CHECK(shown_by<Entry>([&](auto visit) { map.for_each_reverse(tx, visit); }) ==
          Entries(was.rbegin(), was.rend()));
  }

  AnyMap map;
};

template <class AnySet>
struct Members {
  using Model = std::set<int>;

  void update(Txn& tx, Model& model, Random& random) {
    const int key = draw<int>(random, 20);
    if (random.one_in(100)) return set.clear(tx), model.clear();
    if (random.one_in(2)) return void(set.remove(tx, key)), void(model.erase(key));
    set.add(tx, key), model.insert(key);
  }

  void check(Txn& tx, const Model& was, Random& /*random*/, const std::function<void()>& commit) const {
    CHECK((set.size(tx) == was.size() && set.empty(tx) == was.empty()));
    std::vector<int> all =
        shown_by<int>([&](auto visit) { set.for_each_while(tx, visit); }, SIZE_MAX, commit);
    std::sort(all.begin(), all.end());
    CHECK(all == std::vector(was.begin(), was.end()));
    for (int key = 0; key < 20; ++key) CHECK(set.contains(tx, key) == was.contains(key));
  }

  AnySet set;
};

template <class AnyQueue>
struct Queued {
  struct Model {
    std::deque<std::string> elements;
    bool closed = false;
  };

  void update(Txn& tx, Model& model, Random& random) {
    if (random.one_in(1500)) return queue.close(tx), void(model.closed = true);
    if (random.one_in(300)) return void(queue.drain(tx)), model.elements.clear();
    const auto element = draw<std::string>(random);
    if (random.below(5) < 3) {
      if (queue.try_push(tx, element)) model.elements.push_back(element);
    } else if (queue.try_pop(tx)) {
      model.elements.pop_front();
    }
  }

  void check(Txn& tx, const Model& was, Random& /*random*/, const std::function<void()>& commit) const {
    const std::vector all(was.elements.begin(), was.elements.end());
    CHECK((queue.size(tx) == all.size() && queue.empty(tx) == all.empty() && queue.closed(tx) == was.closed));
    CHECK(queue.front(tx) == (all.empty() ? std::nullopt : std::optional(all.front())));
    CHECK(shown_by<std::string>([&](auto visit) { queue.for_each(tx, visit); }) == all);
    CHECK(shown_by<std::string>([&](auto visit) { queue.for_each_while(tx, visit); }, SIZE_MAX, commit) ==
          all);
  }

  AnyQueue queue;
};

template <class T, class AnyHeap>
struct Heaped {
  using Model = std::multiset<T>;

  void update(Txn& tx, Model& model, Random& random) {
    if (random.one_in(300)) return void(heap.drain(tx)), model.clear();
    if (random.below(5) < 3) return heap.insert(tx, *model.insert(draw<T>(random, 20)));
    if (heap.remove_min(tx)) model.erase(model.begin());
  }

  void check(Txn& tx, const Model& was, Random& random, const std::function<void()>& commit) const {
    const std::vector all(was.begin(), was.end());
    const T element = draw<T>(random, 20);
    CHECK((heap.size(tx) == all.size() && heap.empty(tx) == all.empty()));
    CHECK(heap.min(tx) == (all.empty() ? std::nullopt : std::optional(all.front())));
    CHECK(heap.contains(tx, element) == was.contains(element));
    CHECK(shown_by<T>([&](auto visit) { heap.for_each_while(tx, visit); }, SIZE_MAX, commit) == all);
  }

  AnyHeap heap;
};

template <class AnyCounter>
struct Counted {
  using Model = std::int64_t;

  void update(Txn& tx, Model& model, Random& random) {
    const int amount = draw<int>(random);
    if (!random.one_in(3)) return counter.add(tx, amount), text.set(tx, std::to_string(model += amount));
    if (counter.try_sub(tx, amount)) text.set(tx, std::to_string(model -= amount));
    // Enough reads to gather the shares.
    for (int reads = random.one_in(30) ? 100 : 0; reads > 0; --reads)
      independently([&](Txn& other) { return counter.value(other); });
  }

  void check(Txn& tx, Model was, Random& /*random*/, const std::function<void()>& /*commit*/) const {
    CHECK((counter.value(tx) == was && counter.at_least(tx, was) && !counter.at_least(tx, was + 1)));
    CHECK(text.get(tx) == std::to_string(was));
  }

  AnyCounter counter;
  Ref<std::string> text{"0"};
};

// Snapshots overlap three deep, and one commit in five fails half way.
template <class Subject>
class Comparison {
 public:
  void run() {
    for (int round = 0; round < 3; ++round) view(3);
  }

 private:
  void commit() {
    const bool fails = random_.one_in(5);
    const auto body = [&, seed = random_.next()](Txn& tx) {
      Random random(seed);
      auto next = model_;
      for (int calls = 1 + random.below(4); calls > 0; --calls) subject_.update(tx, next, random);
      if (fails) wire_.trip(tx, fail_), subject_.update(tx, next, random);
      return next;
    };
    // A spare Txn signs as another thread would, which divides a counter.
    elsewhere_ = !elsewhere_;
    try {
      model_ =
          elsewhere_ ? independently([&](Txn& /*tx*/) { return independently(body); }) : independently(body);
    } catch (const Oops&) {
      CHECK(fails);
    }
  }

  void view(int depth) {
    for (int i = 0; i < 30; ++i) commit();
    snapshot([&, was = model_](Txn& tx) {
      for (int pass = 0; pass < 3; ++pass) {
        for (int i = random_.one_in(3) ? 0 : random_.below(40); i > 0; --i) commit();
        if (pass == 1 && depth > 1)
          independently([&](Txn& other) { other.on_commit([&] { view(depth - 1); }); });
        subject_.check(tx, was, random_, [&] {
          if (random_.one_in(4)) commit();
        });
      }
    });
  }

  Subject subject_;
  typename Subject::Model model_{};
  Random random_{1};
  Tripwire wire_;
  std::function<void()> fail_ = [] { throw Oops{}; };
  bool elsewhere_ = false;
};

template <class... Subjects>
void compare() {
  (Comparison<Subjects>().run(), ...);
}

}  // namespace

TEST_CASE("every read of a map or a set in a snapshot agrees with a standard one") {
  compare<Mapped<int, Map<int, int>>, Mapped<std::string, Map<std::string, int>>,
          Mapped<double, Map<double, int>>, Mapped<int, Map<int, int, Pessimistic, LazyUncombined>>,
          Mapped<int, TrieMap<int, int>>, Mapped<double, TrieMap<double, int>>, Members<Set<int>>>();
}

TEST_CASE("every read of an ordered container in a snapshot agrees with a standard one") {
  compare<Mapped<int, OrderedMap<int, int>>, Mapped<std::string, OrderedMap<std::string, int>>,
          Members<OrderedSet<int>>>();
}

TEST_CASE("every read of a queue, a counter or a Ref in a snapshot agrees with a standard one") {
  compare<Queued<Queue<std::string>>, Heaped<int, PriorityQueue<int>>,
          Heaped<std::string, PriorityQueue<std::string>>, Heaped<int, CopyOnWriteQueue<int>>,
          Counted<Counter<>>>();
}

}  // namespace against_models
}  // namespace proust::testing
