#include "testing/subjects/catalog.hpp"

#include "proust/tables/map_64.hpp"
#include "proust/tables/set_64.hpp"
#include "testing/adapters.hpp"
#include "testing/subjects/ordered_wrappers.hpp"
#include "testing/subjects/tables.hpp"

namespace proust::testing::PROUST_BUILD {
namespace {

// A Map cannot know that these keys are plain, so it tracks the stored ones.
struct OwnEquality : std::equal_to<> {};
template <class K, class V>
using OwnEqualityMap = HashMap<K, V, std::hash<K>, OwnEquality>;

Variants make_variants() {
  Variants all{variant<RefSubject<Value>>("ref/integer"), variant<RefSubject<std::string>>("ref/string")};
  add_six_strategies<Counters<tables::counter_1>>(all, "counter");
  add_four_strategies<Queues<tables::pqueue_16>>(all, "pqueue");
  add_both_policies<CopyOnWriteQueues, Lazy>(all, "pqueue/copy-on-write");
  add_strategy<IntegerQueues, Optimistic, Lazy>(all, "pqueue/integer");
  add_strategy<IntegerQueues, Optimistic, Eager>(all, "pqueue/integer");

  all.push_back(variant<KeyedSubject<Map<Value, Value>, Value>>("map/default"));
  add_four_strategies<Maps<tables::map_1025, HashMap>>(all, "map/sized");
  add_six_strategies<Maps<tables::map_64, HashMap>>(all, "map/hash");
  add_four_strategies<Maps<tables::map_64, HashMap, std::string>>(all, "map/hash-of-strings");
  add_four_strategies<Maps<tables::map_64, HashTrie>>(all, "map/trie");
  add_both_policies<Maps<tables::map_64, OwnEqualityMap>, Lazy>(all, "map/own-equality");

  all.push_back(variant<KeyedSubject<Set<std::string>, std::string>>("set/default"));
  add_six_strategies<Sets<tables::set_64, HashMap>>(all, "set/hash");
  add_four_strategies<Sets<tables::set_64, HashTrie, std::string>>(all, "set/trie");

  // A set is a map with no values, so the four strategies are shared out between the two.
  add_both_policies<OrderedMaps<Composite, std::less<>>, Lazy>(all, "ordered-map/tuples");
  add_strategy<OrderedMaps<Composite, std::less<>>, Optimistic, Eager>(all, "ordered-map/tuples");
  add_strategy<OrderedMaps<std::string>, Optimistic, Lazy>(all, "ordered-map/strings");
  add_strategy<OrderedSetsOfHandles, Optimistic, Lazy>(all, "ordered-set");
  add_strategy<OrderedSetsOfHandles, Pessimistic, Eager>(all, "ordered-set");

  // With and without a capacity, a Queue is one type, so all cost one instantiation.
  add_four_strategies<Fifos<Value, Kind::fifo>>(all, "queue");
  add_four_strategies<Fifos<Value, Kind::bounded_fifo>>(all, "queue/bounded");
  add_four_strategies<Fifos<Value, Kind::closing_fifo>>(all, "queue/closing");

#ifdef PROUST_HAS_TBB
  add_six_strategies<Maps<tables::map_64, TbbMap, std::string>>(all, "map/tbb");
  add_six_strategies<Sets<tables::set_64, TbbMap>>(all, "set/tbb");
#endif
#ifdef PROUST_HAS_CUCKOO
  add_six_strategies<Maps<tables::map_64, CuckooMap, std::string>>(all, "map/cuckoo");
  add_six_strategies<Sets<tables::set_64, CuckooMap>>(all, "set/cuckoo");
#endif
  return all;
}

}  // namespace

const Variants& bundled_variants() {
  static const Variants all = make_variants();
  return all;
}

Variant ordered_map_without_gaps() {
  using Gapless = OrderedMaps<Composite, std::less<>, WithoutGaps<tables::sorted_64>>;
  return variant<Gapless::With<Optimistic, Lazy>>("ordered-map/no-row-for-gaps");
}

const Variants& unsound_variants() {
  using Threshold = Counters<UnsafePairwise<BelowTwo>>;
  static const Variants all{
      ordered_map_without_gaps(),
      variant<Threshold::With<Optimistic, Lazy>>("counter/below-2/optimistic/lazy"),
      variant<Threshold::With<Pessimistic, Eager>>("counter/below-2/pessimistic/eager"),
      variant<Maps<WithoutRowsOf<tables::map_64, "size">, HashMap>::With<Optimistic, Lazy>>(
          "map/no-row-for-size"),
      variant<Queues<WithoutRowsOf<tables::pqueue_16, "min">>::With<Pessimistic, Eager>>(
          "pqueue/no-row-for-min"),
  };
  return all;
}

}  // namespace proust::testing::PROUST_BUILD
