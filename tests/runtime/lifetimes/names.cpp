#include "support/names.hpp"

#include <type_traits>

#include "proust/tables/map_64.hpp"
#include "proust/tables/set_64.hpp"
#include "testing/adapters.hpp"
#include "testing/subjects/tables.hpp"

namespace proust::testing {
namespace {

template <class Keyed, bool is_map>
class NamesIn : public Names {
 public:
  bool put(Txn& tx, std::string_view name, [[maybe_unused]] Payload payload) override {
    if constexpr (is_map) {
      return keyed_.put(tx, name, std::move(payload)).has_value();
    } else {
      return !keyed_.add(tx, name);
    }
  }
  bool remove(Txn& tx, std::string_view name) override { return static_cast<bool>(keyed_.remove(tx, name)); }
  bool contains(Txn& tx, std::string_view name) override { return keyed_.contains(tx, name); }
  void clear(Txn& tx) override { keyed_.clear(tx); }
  std::size_t size(Txn& tx) override { return keyed_.size(tx); }
  NameEntries entries(Txn& tx) override {
    NameEntries all;
    keyed_.for_each(tx, [&](std::string_view name, const auto&... payload) {
      all.emplace_back(name, Payload(payload...));
    });
    return all;
  }

 private:
  Keyed keyed_;
};

template <class Keyed, bool is_map, class Locking, class Updates>
NamesVariant variant(const char* name) {
  return {name, []() -> std::unique_ptr<Names> { return std::make_unique<NamesIn<Keyed, is_map>>(); }, is_map,
          std::is_same_v<Locking, Optimistic>, std::is_same_v<Updates, Eager>};
}

template <template <class...> class Container, class Locking, class Updates, class Table = tables::map_64>
NamesVariant map(const char* name) {
  using Inner = Container<std::string_view, Payload, InitialHash, SameName>;
  return variant<Map<std::string_view, Payload, Table, Inner, Locking, Updates>, true, Locking, Updates>(
      name);
}

template <template <class...> class Container, class Locking, class Updates>
NamesVariant set(const char* name) {
  using Inner = Container<std::string_view, Unit, InitialHash, SameName>;
  return variant<Set<std::string_view, tables::set_64, Inner, Locking, Updates>, false, Locking, Updates>(
      name);
}

}  // namespace

// A container does not know the locking policy, so each is tried lazy and eager, and one under all policies.
const std::vector<NamesVariant>& names_variants() {
  static const std::vector<NamesVariant> all{
      map<HashMap, Optimistic, Lazy>("hash/optimistic/lazy"),
      map<HashMap, Optimistic, Eager>("hash/optimistic/eager"),
      map<HashMap, Pessimistic, Lazy>("hash/pessimistic/lazy"),
      map<HashMap, Pessimistic, Eager>("hash/pessimistic/eager"),
      map<HashMap, Pessimistic, LazyUncombined, SingleLock<tables::map_64>>("hash/uncombined/one-lock"),
      map<HashTrie, Optimistic, Lazy>("trie/lazy"),
      map<HashTrie, Pessimistic, Eager>("trie/eager"),
#ifdef PROUST_HAS_TBB
      map<TbbMap, Optimistic, Lazy>("tbb/lazy"),
      map<TbbMap, Pessimistic, Eager>("tbb/eager"),
#endif
#ifdef PROUST_HAS_CUCKOO
      map<CuckooMap, Optimistic, Lazy>("cuckoo/lazy"),
      map<CuckooMap, Pessimistic, Eager>("cuckoo/eager"),
#endif
      set<HashMap, Optimistic, Lazy>("set/lazy"),
      set<HashTrie, Optimistic, Eager>("set/eager"),
  };
  return all;
}

}  // namespace proust::testing
