#include "proust/tables/map_64.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/wrappers.hpp"

namespace proust::testing::PROUST_BUILD {

namespace {

// A Map cannot know that these keys are plain, so it tracks the stored ones.
struct OwnEquality : std::equal_to<> {};
template <class K, class V>
using OwnEqualityMap = HashMap<K, V, std::hash<K>, OwnEquality>;

}  // namespace

void add_maps(Variants& variants) {
  variants.push_back(variant<MapSubject<Map<Value, Value>, Value>>("map/default"));
  add_four_strategies<Maps<tables::map_1025, HashMap>>(variants, "map/sized");
  add_six_strategies<Maps<tables::map_64, HashMap>>(variants, "map/hash");
  add_four_strategies<Maps<tables::map_64, HashMap, std::string>>(variants, "map/hash-of-strings");
  add_four_strategies<Maps<tables::map_64, HashTrie>>(variants, "map/trie");
  add_both_policies<Maps<tables::map_64, OwnEqualityMap>, Lazy>(variants, "map/own-equality");
}

}  // namespace proust::testing::PROUST_BUILD
