// The limit: containers with no transactions, where each operation is atomic and a batch is not.
#include <atomic>

#include "bench/contenders/guarded.hpp"
#include "bench/contenders/registry.hpp"
#include "proust/containers/hash_map.hpp"
#include "testing/adapters.hpp"

namespace proust::bench {
namespace {

// Here put and remove tell only whether the key was there, which is all that the workload uses.

#ifdef PROUST_HAS_TBB
class BareTbb {
 public:
  std::optional<Value> get(NoContext /*none*/, Key key) const {
    Inner::const_accessor entry;
    return map_.find(entry, key) ? std::optional(entry->second) : std::nullopt;
  }
  bool put(NoContext /*none*/, Key key, Value value) {
    Inner::accessor entry;
    const bool fresh = map_.insert(entry, key);
    entry->second = value;
    return !fresh;
  }
  bool remove(NoContext /*none*/, Key key) { return map_.erase(key); }
  [[nodiscard]] std::size_t size(NoContext /*none*/) const { return map_.size(); }

 private:
  using Inner = oneapi::tbb::concurrent_hash_map<Key, Value>;
  Inner map_;
};
#endif

#ifdef PROUST_HAS_CUCKOO
class BareCuckoo {
 public:
  [[nodiscard]] std::optional<Value> get(NoContext /*none*/, Key key) const {
    Value value = 0;
    return map_.find(key, value) ? std::optional(value) : std::nullopt;
  }
  bool put(NoContext /*none*/, Key key, Value value) { return !map_.insert_or_assign(key, value); }
  bool remove(NoContext /*none*/, Key key) { return map_.erase(key); }
  [[nodiscard]] std::size_t size(NoContext /*none*/) const { return map_.size(); }

 private:
  libcuckoo::cuckoohash_map<Key, Value> map_{4096};
};
#endif

class BareHashMap {
 public:
  [[nodiscard]] std::optional<Value> get(NoContext /*none*/, Key key) const {
    std::optional<Value> result;
    map_.find(key, hash(key), [&](Value value) { result = value; });
    return result;
  }
  bool put(NoContext /*none*/, Key key, Value value) { return !map_.put(key, hash(key), Value{value}); }
  bool remove(NoContext /*none*/, Key key) { return map_.erase(key, hash(key)); }
  [[nodiscard]] std::size_t size(NoContext /*none*/) const { return map_.size(); }

 private:
  static std::size_t hash(Key key) { return spread(static_cast<std::size_t>(key)); }

  HashMap<Key, Value> map_;
};

class BareAtomic {
 public:
  void incr(NoContext /*none*/) { ++count_; }
  bool decr(NoContext /*none*/) {
    std::int64_t seen = count_;
    while (seen > 0 && !count_.compare_exchange_weak(seen, seen - 1)) {
    }
    return seen > 0;
  }
  [[nodiscard]] std::int64_t value(NoContext /*none*/) const { return count_; }

 private:
  std::atomic<std::int64_t> count_ = 0;
};

template <Structure structure, class Object>
Implementation bare(const std::string& name, const std::string& what) {
  return implementation<Guarded<NoGuard, structure, Object>>(structure, name,
                                                             what + ", with no transactions");
}

}  // namespace

void add_bare_containers(Implementations& all) {
  all.push_back(bare<Structure::map, BareHashMap>("bare-hash", "Proust's HashMap"));
#ifdef PROUST_HAS_TBB
  all.push_back(bare<Structure::map, BareTbb>("bare-tbb", "oneTBB's concurrent_hash_map"));
#endif
#ifdef PROUST_HAS_CUCKOO
  all.push_back(bare<Structure::map, BareCuckoo>("bare-cuckoo", "libcuckoo"));
#endif
  all.push_back(bare<Structure::counter, BareAtomic>("bare-atomic", "one std::atomic"));
}

}  // namespace proust::bench
