// OrderedMap and its rivals.
#include <map>
#include <optional>

#include "bench/contenders/guarded.hpp"
#include "bench/contenders/ref_tree.hpp"
#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"

namespace proust::bench {
namespace {

template <class Locking, class Updates>
using OrderedMaps = OrderedMap<Key, Value, std::less<>, Locking, Updates>;

// Its size takes a scan, so the workload has no such calls.
struct CountedRefTree : RefTree<Key, Value> {
  std::int64_t size(Txn& tx) const {
    std::int64_t entries = 0;
    for_range(tx, 0, beyond_every_key, [&](Key /*key*/, Value /*value*/) { ++entries; });
    return entries;
  }
};

class StandardMap {
 public:
  [[nodiscard]] std::optional<Value> get(NoContext /*none*/, Key key) const {
    const auto found = map_.find(key);
    return found == map_.end() ? std::nullopt : std::optional(found->second);
  }

  std::optional<Value> put(NoContext /*none*/, Key key, Value value) {
    const auto [entry, added] = map_.try_emplace(key, value);
    return added ? std::nullopt : std::optional(std::exchange(entry->second, value));
  }

  std::optional<Value> remove(NoContext /*none*/, Key key) {
    const auto node = map_.extract(key);
    return node.empty() ? std::nullopt : std::optional(node.mapped());
  }

  void for_range(NoContext /*none*/, Key low, Key high, auto visit) const {
    auto entry = map_.lower_bound(low);
    while (entry != map_.end() && entry->first < high && visit(entry->first, entry->second)) ++entry;
  }

  [[nodiscard]] std::size_t size(NoContext /*none*/) const { return map_.size(); }

 private:
  std::map<Key, Value> map_;
};

}  // namespace

void add_ordered_maps(Implementations& all) {
  using enum Structure;
  add_strategies<ordered, OrderedMaps>(all, "proust", "OrderedMap");
  all.push_back(transactional<ordered, CountedRefTree>("stm", "an AVL tree made of Refs"));
  all.push_back(implementation<Guarded<OneMutex<>, ordered, StandardMap>>(ordered, "mutex",
                                                                          "std::map under one std::mutex"));
}

}  // namespace proust::bench
