// Makes each copy, hash, comparison and allocation of a transaction throw in turn, in the body, the replay
// and the undo.
#include <map>
#include <set>

#include "proust/tables/map_64.hpp"
#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "testing/adapters.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Has no move operations, and an assignment that fails leaves it damaged.
struct Fragile {
  explicit Fragile(int initial) : number(initial) {}
  Fragile(const Fragile& other) : number(other.number) { maybe_fail(); }
  Fragile& operator=(const Fragile& other) {
    const int wanted = other.number;
    number = -1;
    maybe_fail();
    number = wanted;
    return *this;
  }
  ~Fragile() = default;

  bool operator==(const Fragile& other) const {
    maybe_fail();
    return number == other.number;
  }
  bool operator<(const Fragile& other) const {
    maybe_fail();
    return number < other.number;
  }

  int number;
};

}  // namespace
}  // namespace proust::testing

template <>
inline constexpr bool proust::self_contained<proust::testing::Fragile> = true;

namespace proust::testing {
namespace {

struct FragileHash {
  std::size_t operator()(const Fragile& key) const {
    maybe_fail();
    return static_cast<std::size_t>(key.number % 3);
  }
};

template <template <class...> class Container, class Updates>
struct MapCase {
  void fill(Txn& tx) {
    for (int key = 0; key < 4; ++key) object.put(tx, Fragile(key), Fragile(key));
  }
  void change(Txn& tx) {
    object.put(tx, Fragile(0), Fragile(10));
    object.put(tx, Fragile(0), Fragile(20));
    object.remove(tx, Fragile(1));
    object.put(tx, Fragile(1), Fragile(11));
    object.put(tx, Fragile(6), Fragile(6));
    object.clear(tx);
    object.put(tx, Fragile(7), Fragile(7));
  }
  std::vector<int> contents(Txn& tx) {
    std::multiset<int> entries{-static_cast<int>(object.size(tx))};
    object.for_each(tx, [&](const Fragile& key, const Fragile& value) {
      entries.insert(key.number * 100 + value.number);
    });
    return {entries.begin(), entries.end()};
  }

  Map<Fragile, Fragile, tables::map_64, Container<Fragile, Fragile, FragileHash>, Optimistic, Updates> object;
};

template <class Queue>
struct QueueCase {
  void fill(Txn& tx) {
    for (const int number : {5, 3, 8, 1, 9, 4}) object.insert(tx, Fragile(number));
  }
  void change(Txn& tx) {
    object.insert(tx, Fragile(7));
    object.remove_min(tx);
    object.remove_min(tx);
    object.insert(tx, Fragile(0));
    object.insert(tx, Fragile(6));
  }
  std::vector<int> contents(Txn& tx) {
    std::vector<int> numbers;
    while (const auto least = object.remove_min(tx)) numbers.push_back(least->number);
    for (const int number : numbers) object.insert(tx, Fragile(number));
    return numbers;
  }

  Queue object;
};

template <class Updates>
using FragileQueue = PriorityQueue<Fragile, std::less<>, tables::pqueue_16, Optimistic, Updates>;

// One type for the sweep, so that it is compiled once.
struct Victim {
  Body change;
  std::function<std::vector<int>(Txn&)> contents;
  std::function<bool()> poisoned;
};

template <class Case>
Victim make_victim() {
  const auto it = std::make_shared<Case>();
  atomically([&](Txn& tx) { it->fill(tx); });
  return {[it](Txn& tx) { it->change(tx); }, [it](Txn& tx) { return it->contents(tx); },
          [it] { return it->object.poisoned(); }};
}

struct Outcomes {
  int rolled_back_in_body = 0;
  int rolled_back_in_replay = 0;
  int poisoned = 0;
};

Outcomes sweep(Victim (*make)(), bool persistent, bool body_throws) {
  const Victim reference = make();
  const std::vector<int> before = atomically(reference.contents);
  atomically(reference.change);
  const std::vector<int> after = atomically(reference.contents);

  Outcomes outcomes;
  for (int step = 0;; ++step) {
    INFO("failure at step " << step);
    const Victim victim = make();
    Ref<Fragile> bystander{Fragile(0)};
    bool body_done = false;
    bool committed = false;
    allocation_fuse() = {step, persistent};
    try {
      atomically([&](Txn& tx) {
        bystander.set(tx, Fragile(1));
        victim.change(tx);
        body_done = true;
        if (body_throws) throw std::exception();
      });
      committed = true;
    } catch (const std::exception&) {
      committed = false;
    }
    const bool blown = std::exchange(allocation_fuse(), {}).blown;

    REQUIRE(read(bystander).number == (committed ? 1 : 0));
    if (victim.poisoned()) {
      ++outcomes.poisoned;
      REQUIRE_THROWS_AS(atomically(victim.contents), Poisoned);
    } else {
      REQUIRE(atomically(victim.contents) == (committed ? after : before));
      if (!committed) ++(body_done ? outcomes.rolled_back_in_replay : outcomes.rolled_back_in_body);
    }
    if (!blown) return outcomes;
  }
}

struct Sweep {
  const char* name;
  Victim (*make)();
  bool lazy;
  bool undo_can_fail = true;
};

const std::vector<Sweep> sweeps{
    {"lazy hash map", make_victim<MapCase<HashMap, Lazy>>, true},
    {"eager hash map", make_victim<MapCase<HashMap, Eager>>, false},
    {"lazy trie map", make_victim<MapCase<HashTrie, Lazy>>, true},
#ifdef PROUST_HAS_TBB
    {"lazy TBB map", make_victim<MapCase<TbbMap, Lazy>>, true},
#endif
#ifdef PROUST_HAS_CUCKOO
    {"eager cuckoo map", make_victim<MapCase<CuckooMap, Eager>>, false},
#endif
    {"lazy queue", make_victim<QueueCase<FragileQueue<Lazy>>>, true, false},
    {"copy-on-write queue", make_victim<QueueCase<CopyOnWriteQueue<Fragile>>>, true},
    {"eager queue", make_victim<QueueCase<FragileQueue<Eager>>>, false, false},
};

}  // namespace

TEST_CASE("one failure anywhere in the body or the replay rolls everything back") {
  for (const Sweep& each : sweeps) {
    INFO(each.name);
    const Outcomes outcomes = sweep(each.make, false, false);
    CHECK(outcomes.poisoned == 0);
    CHECK(outcomes.rolled_back_in_body > 0);
    CHECK((outcomes.rolled_back_in_replay > 0) == each.lazy);
  }
}

TEST_CASE("a failure during undo poisons that object alone, and never leaves it silently wrong") {
  for (const Sweep& each : sweeps) {
    INFO(each.name);
    CHECK((sweep(each.make, true, false).poisoned > 0) == each.undo_can_fail);
    CHECK((sweep(each.make, false, true).poisoned > 0) == (each.undo_can_fail && !each.lazy));
  }
}

}  // namespace proust::testing
