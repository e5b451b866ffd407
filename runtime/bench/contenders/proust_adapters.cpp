#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"
#include "testing/adapters.hpp"

namespace proust::bench {
namespace {

#ifdef PROUST_HAS_TBB
template <class Locking, class Updates>
using TbbMaps = Map<Key, Value, tables::map_1025, TbbMap<Key, Value>, Locking, Updates>;
#endif

#ifdef PROUST_HAS_CUCKOO
template <class Locking, class Updates>
using CuckooMaps = Map<Key, Value, tables::map_1025, CuckooMap<Key, Value>, Locking, Updates>;
#endif

}  // namespace

void add_proust_adapters([[maybe_unused]] Implementations& all) {
#ifdef PROUST_HAS_TBB
  add_strategies<Structure::map, TbbMaps>(all, "proust-tbb", "Map over oneTBB's concurrent_hash_map");
#endif
#ifdef PROUST_HAS_CUCKOO
  add_strategies<Structure::map, CuckooMaps>(all, "proust-cuckoo", "Map over libcuckoo");
#endif
}

}  // namespace proust::bench
