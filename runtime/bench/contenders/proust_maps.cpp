#include "bench/contenders/handwritten_table.hpp"
#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"
#include "proust/tables/map_64.hpp"

namespace proust::bench {
namespace {

template <class Locking, class Updates>
using HashMaps = Map<Key, Value, tables::map_1025, HashMap<Key, Value>, Locking, Updates>;

static_assert(std::is_same_v<HashMaps<Optimistic, Lazy>, Map<Key, Value>>,
              "`proust` must be the default map");

}  // namespace

void add_proust_maps(Implementations& all) {
  constexpr Structure map = Structure::map;
  add_strategies<map, HashMaps>(all, "proust", "Map over HashMap, sized by its keys");
  all.push_back(transactional<map, HashMaps<Optimistic, LazyUncombined>>("proust-uncombined",
                                                                         "proust without log combining"));
  all.push_back(transactional<map, Map<Key, Value, tables::map_64>>("proust-64", "proust with 64 locations"));
  all.push_back(transactional<map, Map<Key, Value, HandwrittenMap<1025>>>(
      "proust-handwritten", "proust with a fixed table written by hand"));
  all.push_back(transactional<map, TrieMap<Key, Value>>("proust-trie", "TrieMap, lazy over snapshots"));
}

}  // namespace proust::bench
