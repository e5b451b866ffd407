#include "proust/tables/map_64.hpp"
#include "proust/tables/set_64.hpp"
#include "testing/adapters.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/wrappers.hpp"

namespace proust::testing::PROUST_BUILD {

void add_adapters([[maybe_unused]] Variants& variants) {
#ifdef PROUST_HAS_TBB
  add_six_strategies<Maps<tables::map_64, TbbMap, std::string>>(variants, "map/tbb");
  add_six_strategies<Sets<tables::set_64, TbbMap>>(variants, "set/tbb");
#endif
#ifdef PROUST_HAS_CUCKOO
  add_six_strategies<Maps<tables::map_64, CuckooMap, std::string>>(variants, "map/cuckoo");
  add_six_strategies<Sets<tables::set_64, CuckooMap>>(variants, "set/cuckoo");
#endif
}

}  // namespace proust::testing::PROUST_BUILD
