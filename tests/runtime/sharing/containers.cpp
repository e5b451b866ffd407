#include <array>
#include <compare>
#include <tuple>

#include "proust/proust.hpp"
#include "workloads.hpp"

namespace proust::bench::sharing {

struct Row {
  auto operator<=>(const Row&) const = default;

  std::array<long, 8> fields;
};

// For all that the runtime knows, this points to memory that its owner frees after a removal.
struct Undeclared : Row {};

}  // namespace proust::bench::sharing

template <>
inline constexpr bool proust::self_contained<proust::bench::sharing::Row> = true;

template <>
struct std::hash<proust::bench::sharing::Row> {
  std::size_t operator()(const proust::bench::sharing::Row& row) const noexcept {
    return std::hash<long>()(row.fields[0]);
  }
};

template <>
struct std::hash<proust::bench::sharing::Undeclared> : std::hash<proust::bench::sharing::Row> {};

namespace proust::bench::sharing {
namespace {

using std::string;

template <class T>
T value_of(long number) {
  if constexpr (std::is_same_v<T, string>) {
    return text_of(number);
  } else if constexpr (std::is_class_v<T>) {
    T row{};
    row.fields[0] = number;
    return row;
  } else {
    return number;
  }
}

// Each thread has a range of keys, of which the even ones are present, and works on 8 in its middle.
constexpr long range = 512;
long own_key(long thread, long round) { return thread * range + range / 2 + 2 * (round % 8); }

// A set has no Value.
template <class Container, class Key, class... Value>
struct Keyed {
  static void store(Container& container, Txn& tx, long key, [[maybe_unused]] long value) {
    if constexpr (sizeof...(Value) == 0) {
      container.add(tx, value_of<Key>(key));
    } else {
      container.put(tx, value_of<Key>(key), value_of<Value>(value)...);
    }
  }

  static std::shared_ptr<Container> filled() {
    auto container = std::make_shared<Container>();
    for (long key = 0; key < cores * range; key += 2)
      atomically([&](Txn& tx) { store(*container, tx, key, 0); });
    return container;
  }

  static void look_up(Container& container, Txn& tx, long /*thread*/, long /*round*/) {
    std::ignore = container.contains(tx, value_of<Key>(8));
    if constexpr (sizeof...(Value) > 0) std::ignore = container.get(tx, value_of<Key>(8));
  }

  static void overwrite(Container& container, Txn& tx, long thread, long round) {
    store(container, tx, own_key(thread, round), round);
  }

  static void insert_or_remove(Container& container, Txn& tx, long thread, long round) {
    const long key = own_key(thread, round) + 1;
    if (round / 8 % 2 == 0) return store(container, tx, key, round);
    container.remove(tx, value_of<Key>(key));
  }

  static void grow(Container& container, Txn& tx, long thread, long round) {
    store(container, tx, (1 + thread) * cores * range + round, round);
  }
};

template <template <class...> class Container, class... Types>
void add_keyed(Workloads& all, const string& name) {
  using Calls = Keyed<Container<Types...>, Types...>;
  all.push_back(workload(name + ": look up one key", Calls::filled, Calls::look_up));
  if (sizeof...(Types) > 1)
    all.push_back(workload(name + ": overwrite own keys", Calls::filled, Calls::overwrite));
  all.push_back(workload(name + ": insert and remove own keys", Calls::filled, Calls::insert_or_remove));
  all.push_back(workload(name + ": insert new keys", Calls::filled, Calls::grow));
}

template <class Container, class T>
std::shared_ptr<Container> holding_one() {
  return std::shared_ptr<Container>(new Container{value_of<T>(1)});
}

template <class T>
void add_containers_of(Workloads& all, const string& type) {
  add_keyed<Set, T>(all, "Set<" + type + ">");
  add_keyed<OrderedSet, T>(all, "OrderedSet<" + type + ">");
  all.push_back(workload("Ref<" + type + ">: get", holding_one<Ref<T>, T>,
                         [](Ref<T>& ref, Txn& tx, long, long) { std::ignore = ref.get(tx); }));
  all.push_back(
      workload("Queue<" + type + ">: front", holding_one<Queue<T>, T>,
               [](Queue<T>& queue, Txn& tx, long, long) { std::ignore = queue.front(tx).value(); }));
  all.push_back(
      workload("PriorityQueue<" + type + ">: min", holding_one<PriorityQueue<T>, T>,
               [](PriorityQueue<T>& queue, Txn& tx, long, long) { std::ignore = queue.min(tx).value(); }));
}

}  // namespace

void add_containers(Workloads& all) {
  add_keyed<Map, long, long>(all, "Map<long, long>");
  add_keyed<Map, long, Row>(all, "Map<long, Row>");
  add_keyed<Map, string, long>(all, "Map<string, long>");
  add_keyed<Map, Row, string>(all, "Map<Row, string>");
  add_keyed<OrderedMap, long, long>(all, "OrderedMap<long, long>");
  add_keyed<OrderedMap, long, string>(all, "OrderedMap<long, string>");
  add_keyed<OrderedMap, string, Row>(all, "OrderedMap<string, Row>");
  add_containers_of<long>(all, "long");
  add_containers_of<string>(all, "string");
  add_containers_of<Row>(all, "Row");
  add_keyed<Set, Undeclared>(all, "Set<Undeclared>");
  all.push_back(workload("Counter: add", holding_one<Counter<>, long>,
                         [](Counter<>& counter, Txn& tx, long, long) { counter.add(tx, 3); }));
}

}  // namespace proust::bench::sharing
