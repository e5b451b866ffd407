// The released members and template arguments of the objects, over bundled tables and stored ones.
#include <functional>
#include <map>
#include <mutex>
#ifdef PROUST_HAS_CUCKOO
#include <proust/adapters/cuckoo.hpp>
#endif
#ifdef PROUST_HAS_TBB
#include <proust/adapters/tbb.hpp>
#endif
#include <proust/proust.hpp>
#include <proust/tables/counter_1.hpp>
#include <proust/tables/map_1024.hpp>
#include <proust/tables/map_1025.hpp>
#include <proust/tables/map_16.hpp>
#include <proust/tables/map_256.hpp>
#include <proust/tables/map_4096.hpp>
#include <proust/tables/map_64.hpp>
#include <proust/tables/pqueue_16.hpp>
#include <proust/tables/set_1025.hpp>
#include <proust/tables/set_64.hpp>
#include <stdexcept>
#include <stored_counter.hpp>
#include <stored_map.hpp>
#include <stored_pairwise.hpp>
#include <stored_pqueue.hpp>
#include <stored_set.hpp>
#include <string>
#include <thread>

#include "expect.hpp"

namespace {

using namespace proust;
using namespace proust::tables;

static_assert(map_16::locations == 16 && map_64::locations == 64 && map_256::locations == 256 &&
              map_1024::locations == 1024 && map_1025::locations == 1025 && map_4096::locations == 4096 &&
              set_64::locations == 64 && set_1025::locations == 1025 && pqueue_16::locations == 16 &&
              counter_1::locations == 1);

// A user's container, with the required members and no others.
struct LockedMap {
  using key_type = int;
  using mapped_type = long;

  static std::hash<int> hash_function() { return {}; }
  static std::equal_to<> key_eq() { return {}; }
  bool find(const int& key, std::size_t hash, auto&& found) const {
    expect(hash == spread(hash_function()(key)));
    const std::scoped_lock lock(mutex);
    const auto entry = entries.find(key);
    if (entry != entries.end()) found(entry->second);
    return entry != entries.end();
  }
  void put(const int& key, std::size_t /*hash*/, long&& value) {
    const std::scoped_lock lock(mutex);
    entries[key] = value;
  }
  void erase(const int& key, std::size_t /*hash*/) {
    const std::scoped_lock lock(mutex);
    entries.erase(key);
  }
  std::size_t size() const {
    const std::scoped_lock lock(mutex);
    return entries.size();
  }
  void for_each(auto&& visit) const {
    const std::scoped_lock lock(mutex);
    for (const auto& [key, value] : entries) visit(key, value);
  }

  mutable std::mutex mutex;
  std::map<int, long> entries;
};
static_assert(KeyedContainer<LockedMap>);

struct SaltedHash {
  std::size_t operator()(int key) const { return static_cast<std::size_t>(key) ^ salt; }
  std::size_t salt;
};

void roll_back(const std::function<void(Txn&)>& changes) {
  expect(throws<Cancelled>([&] {
    atomically([&](Txn& tx) {
      changes(tx);
      throw Cancelled();
    });
  }));
}

void commit(const std::function<void(Txn&)>& body) { atomically(body); }

void on_two_threads(const std::function<void(Txn&)>& body) {
  const auto repeat = [&] {
    for (int i = 0; i < 200; ++i) commit(body);
  };
  const std::jthread other(repeat);
  repeat();
}

void expect_quiet(const auto& object) {
  for (const auto& [location, aborts] : object.aborts_by_location()) expect(location < 1025 && aborts == 0);
}

template <class AnyMap>
void use_map(AnyMap&& map) {
  commit([&](Txn& tx) {
    expect(!map.put(tx, 1, 10) && !map.put(tx, 2, 20) && map.put(tx, 1, 11) == 10);
    expect(map.remove(tx, 2) == 20 && !map.remove(tx, 2) && !map.put(tx, 3, 30));
  });
  roll_back([&](Txn& tx) {
    map.put(tx, 4, 40);
    map.clear(tx);
    expect(map.size(tx) == 0);
  });
  commit([&, &view = std::as_const(map)](Txn& tx) {
    const std::optional<long> value = view.get(tx, 1);
    expect(value == 11 && view.contains(tx, 3) && !view.contains(tx, 4) && view.size(tx) == 2);
    long sum = 0;
    view.for_each(tx, [&](const int& key, const long& each) { sum += key * each; });
    expect(sum == 101);
  });
  expect_quiet(map);
  on_two_threads([&](Txn& tx) { map.put(tx, 9, map.get(tx, 9).value_or(0) + 1); });
  commit([&](Txn& tx) { expect(map.get(tx, 9) == 400 && !map.poisoned()); });
}

void maps() {
  using Equal = std::equal_to<>;
  use_map(Map<int, long>());
  use_map(Map<int, long, stored_map>());
  use_map(Map<int, long, stored_map, HashMap<int, long, SaltedHash, Equal>, Pessimistic, Eager>(SaltedHash{5},
                                                                                                Equal()));
  use_map(Map<int, long, stored_map, LockedMap, Pessimistic, LazyUncombined>());
  use_map(TrieMap<int, long, stored_map, Optimistic, Lazy>());
#ifdef PROUST_HAS_TBB
  use_map(Map<int, long, map_64, TbbMap<int, long, SaltedHash, Equal>, Optimistic, Eager>(SaltedHash{5},
                                                                                          Equal()));
#endif
#ifdef PROUST_HAS_CUCKOO
  use_map(Map<int, long, map_16, CuckooMap<int, long, SaltedHash, Equal>>(SaltedHash{5}, Equal(), 64U));
#endif
}

template <class AnySet>
void use_set(AnySet&& set) {
  commit([&](Txn& tx) {
    expect(set.add(tx, "a") && !set.add(tx, "a") && set.add(tx, "b"));
    expect(set.remove(tx, "b") && !set.remove(tx, "b"));
  });
  roll_back([&](Txn& tx) {
    set.clear(tx);
    expect(!set.contains(tx, "a"));
  });
  commit([&](Txn& tx) {
    std::string all;
    set.for_each(tx, [&](const std::string& key) { all += key; });
    expect(all == "a" && set.contains(tx, "a") && set.size(tx) == 1 && !set.poisoned());
  });
  expect_quiet(set);
}

void sets() {
  using Trie = HashTrie<std::string, Unit, std::hash<std::string>, std::equal_to<>>;
  use_set(Set<std::string>());
  use_set(Set<std::string, stored_set>());
  use_set(
      Set<std::string, stored_set, Trie, Pessimistic, Eager>(std::hash<std::string>(), std::equal_to<>()));
}

template <class Queue>
void use_queue(Queue&& queue, int first, int second) {
  commit([&](Txn& tx) {
    expect(!queue.min(tx) && !queue.remove_min(tx));
    queue.insert(tx, second);
    queue.insert(tx, first);
  });
  roll_back([&](Txn& tx) { expect(queue.remove_min(tx) == first && queue.min(tx) == second); });
  commit([&](Txn& tx) {
    expect(queue.min(tx) == first && queue.contains(tx, second) && !queue.contains(tx, 0));
    expect(queue.size(tx) == 2 && !queue.poisoned());
  });
  expect_quiet(queue);
}

void queues() {
  using Greater = std::greater<>;
  use_queue(PriorityQueue<int>(), 1, 2);
  use_queue(PriorityQueue<int, std::less<>, stored_pqueue>(), 1, 2);
  use_queue(PriorityQueue<int, Greater, stored_pqueue, Pessimistic, Eager, SaltedHash>(Greater(), {5}), 2, 1);
}

template <class AnyCounter>
void use_counter(AnyCounter&& counter) {
  commit([&](Txn& tx) {
    const std::int64_t value = counter.value(tx);
    expect(value == 1 && counter.decr(tx) && !counter.decr(tx));
  });
  roll_back([&](Txn& tx) { counter.incr(tx); });
  expect_quiet(counter);
  on_two_threads([&](Txn& tx) { counter.incr(tx); });
  commit([&](Txn& tx) { expect(counter.value(tx) == 400); });
}

void counters() {
  use_counter(Counter<>(1));
  use_counter(Counter<stored_counter>(1));
  use_counter(Counter<stored_counter, Pessimistic, Eager>(1));
  Counter deduced;
  Counter<UnsafePairwise<stored_pairwise>> unsafe;
  commit([&](Txn& tx) { expect(deduced.value(tx) == 0 && !unsafe.decr(tx)); });
  expect(throws<std::out_of_range>([] { const Counter<> negative(-1); }));
  expect(throws<std::out_of_range>([] { const Counter<> huge((std::int64_t{1} << 62) + 1); }));
}

}  // namespace

int main() { return run_all({maps, sets, queues, counters}); }
