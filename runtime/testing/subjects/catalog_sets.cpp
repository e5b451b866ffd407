#include "proust/tables/set_64.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/wrappers.hpp"

namespace proust::testing::PROUST_BUILD {

void add_sets(Variants& variants) {
  variants.push_back(variant<SetSubject<Set<std::string>, std::string>>("set/default"));
  add_six_strategies<Sets<tables::set_64, HashMap>>(variants, "set/hash");
  add_four_strategies<Sets<tables::set_64, HashTrie, std::string>>(variants, "set/trie");
}

}  // namespace proust::testing::PROUST_BUILD
