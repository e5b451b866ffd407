// A smaller catalog for the sanitizer builds, which are slow to compile: each container, policy and strategy,
// but not each combination.
#include "proust/tables/map_64.hpp"
#include "proust/tables/set_64.hpp"
#include "testing/adapters.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/ordered_wrappers.hpp"

namespace proust::testing::PROUST_BUILD {
namespace {

template <class Family>
void add_opposites(Variants& variants, const std::string& name) {
  add_strategy<Family, Optimistic, Lazy>(variants, name);
  add_strategy<Family, Pessimistic, Eager>(variants, name);
}

}  // namespace

const Variants& bundled_variants() {
  static const Variants all = [] {
    Variants variants{variant<RefSubject<Value>>("ref/integer"),
                      variant<RefSubject<std::string>>("ref/string")};
    add_four_strategies<Counters<tables::counter_1>>(variants, "counter");
    add_four_strategies<Queues<tables::pqueue_16>>(variants, "pqueue");
    add_four_strategies<Maps<tables::map_64, HashMap>>(variants, "map/hash");
    add_opposites<Maps<tables::map_64, HashTrie, std::string>>(variants, "map/trie");
#ifdef PROUST_HAS_TBB
    add_opposites<Maps<tables::map_64, TbbMap>>(variants, "map/tbb");
#endif
#ifdef PROUST_HAS_CUCKOO
    add_opposites<Maps<tables::map_64, CuckooMap>>(variants, "map/cuckoo");
#endif
    add_opposites<Sets<tables::set_64, HashMap, std::string>>(variants, "set/hash-of-strings");
    variants.push_back(variant<OrderedMaps<std::string>::With<Optimistic, Lazy>>("ordered-map/strings"));
    variants.push_back(variant<OrderedMaps<Value>::With<Pessimistic, Eager>>("ordered-map/handles"));
    add_opposites<Fifos<std::string, Kind::fifo>>(variants, "queue");
    add_opposites<Fifos<std::string, Kind::bounded_fifo>>(variants, "queue/bounded");
    return variants;
  }();
  return all;
}

}  // namespace proust::testing::PROUST_BUILD
