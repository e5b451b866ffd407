#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"
#include "proust/adapters/cuckoo.hpp"
#include "proust/adapters/tbb.hpp"

namespace proust::bench {
namespace {

template <class Locking, class Updates>
using TbbMaps = Map<Key, Value, tables::map_1025, TbbMap<Key, Value>, Locking, Updates>;

template <class Locking, class Updates>
using CuckooMaps = Map<Key, Value, tables::map_1025, CuckooMap<Key, Value>, Locking, Updates>;

}  // namespace

void add_proust_adapters(Implementations& all) {
  add_strategies<Structure::map, TbbMaps>(all, "proust-tbb", "Map over oneTBB's concurrent_hash_map");
  add_strategies<Structure::map, CuckooMaps>(all, "proust-cuckoo", "Map over libcuckoo");
}

}  // namespace proust::bench
