#include <ctime>
#include <exception>
#include <functional>
#include <thread>

#include "bench/contenders/registry.hpp"
#include "proust/objects/queue.hpp"
#include "proust/proust.hpp"
#include "testing/adapters.hpp"

namespace proust::bench {
namespace {

// Each object has an update and a read for the operation with a given number.
class Driver {
 public:
  virtual ~Driver() = default;
  virtual void update(Txn& tx, std::size_t number) = 0;
  virtual bool read(Txn& tx, std::size_t number) = 0;
};

struct RefDriver final : Driver {
  explicit RefDriver(std::size_t operations) : refs(operations) {}
  void update(Txn& tx, std::size_t number) override { refs[number].set(tx, 1); }
  bool read(Txn& tx, std::size_t number) override { return refs[number].get(tx) == 1; }

  std::vector<Ref<long>> refs;
};

template <class Object>
struct ObjectDriver final : Driver {
  explicit ObjectDriver(std::size_t /*operations*/) {}

  void update(Txn& tx, std::size_t number) override {
    if constexpr (requires { object.put(tx, number, number); }) {
      object.put(tx, number, number);
    } else if constexpr (requires { object.insert(tx, number); }) {
      object.insert(tx, number);
    } else if constexpr (requires { object.push(tx, number); }) {
      object.push(tx, number);
    } else if constexpr (requires { object.incr(tx); }) {
      object.incr(tx);
    } else {
      object.add(tx, number);
    }
  }

  bool read(Txn& tx, std::size_t number) override {
    if constexpr (requires { object.min(tx); }) {
      return object.min(tx).has_value();
    } else if constexpr (requires { object.front(tx); }) {
      return object.front(tx).has_value();
    } else if constexpr (requires { object.value(tx); }) {
      return object.value(tx) > 0;
    } else {
      return object.contains(tx, number);
    }
  }

  Object object;
};

// More memory than the caches hold.
const std::vector<char>& ballast() {
  static const std::vector<char> bytes(std::size_t{256} << 20, 1);
  return bytes;
}

// Or else only the short runs would find their object in the caches.
void empty_the_caches() {
  const volatile char* bytes = ballast().data();
  for (std::size_t i = 0; i < ballast().size(); i += detail::cache_line) static_cast<void>(bytes[i]);
}

double cpu_ms_of(const std::function<void(Txn&)>& body) {
  empty_the_caches();
  const std::clock_t start = std::clock();
  atomically(body);
  return static_cast<double>(std::clock() - start) * 1000 / CLOCKS_PER_SEC;
}

void expect(bool right) {
  if (!right) std::terminate();
}

// Of what another thread has written, one commit at a time.
double reads(Driver& driver, std::size_t operations) {
  atomically([](Txn& /*tx*/) {});  // or this thread would inherit the writer's horizon
  std::thread([&] {
    for (std::size_t i = 0; i < operations; ++i) atomically([&](Txn& tx) { driver.update(tx, i); });
  }).join();
  return cpu_ms_of([&](Txn& tx) {
    for (std::size_t i = 0; i < operations; ++i) expect(driver.read(tx, i));
  });
}

double updates(Driver& driver, std::size_t operations) {
  return cpu_ms_of([&](Txn& tx) {
    for (std::size_t i = 0; i < operations; ++i) driver.update(tx, i);
  });
}

// Each operation is a nested part that updates and reads, and one in ten is rolled back.
double rollbacks(Driver& driver, std::size_t operations) {
  return cpu_ms_of([&](Txn& tx) {
    for (std::size_t i = 0; i < operations; ++i) {
      const auto part = [&](Txn& inner) {
        driver.update(inner, i);
        expect(driver.read(inner, i));
        if (i % 10 == 9) inner.retry();
      };
      or_else(tx, part, [](Txn& /*inner*/) {});
    }
  });
}

template <class ConcreteDriver, double (*kind)(Driver&, std::size_t)>
double run(std::size_t operations) {
  ConcreteDriver driver(operations);
  return kind(driver, operations);
}

template <class ConcreteDriver>
void add(std::vector<LongTransaction>& all, const char* object) {
  all.push_back({object, "reads", run<ConcreteDriver, reads>});
  all.push_back({object, "updates", run<ConcreteDriver, updates>});
  all.push_back({object, "rollbacks", run<ConcreteDriver, rollbacks>});
}

using Number = std::size_t;

template <class Container, class Updates = Lazy>
using MapOver = ObjectDriver<Map<Number, Number, tables::map_1025, Container, Optimistic, Updates>>;

template <class Updates>
using QueueWith = ObjectDriver<PriorityQueue<Number, std::less<>, tables::pqueue_16, Optimistic, Updates>>;

}  // namespace

std::vector<LongTransaction> long_transactions() {
  ballast();  // now, so that it counts toward no run's memory
  std::vector<LongTransaction> all;
  add<RefDriver>(all, "ref");
  add<ObjectDriver<Counter<>>>(all, "counter");
  add<ObjectDriver<Set<Number>>>(all, "set");
  add<MapOver<HashMap<Number, Number>>>(all, "map");
  add<MapOver<HashMap<Number, Number>, Eager>>(all, "map-eager");
  add<MapOver<HashTrie<Number, Number>>>(all, "map-trie");
#ifdef PROUST_HAS_TBB
  add<MapOver<TbbMap<Number, Number>>>(all, "map-tbb");
#endif
#ifdef PROUST_HAS_CUCKOO
  add<MapOver<CuckooMap<Number, Number>>>(all, "map-cuckoo");
#endif
  add<ObjectDriver<OrderedMap<Number, Number>>>(all, "ordered");
  add<QueueWith<Lazy>>(all, "pqueue");
  add<QueueWith<Eager>>(all, "pqueue-eager");
  add<ObjectDriver<Queue<Number>>>(all, "queue");
  return all;
}

}  // namespace proust::bench
