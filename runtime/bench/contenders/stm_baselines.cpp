// Baselines on the same STM as Proust, but made only of Refs.
#include <atomic>
#include <limits>

#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"
#include "bench/contenders/word_structures.hpp"

namespace proust::bench {
namespace {

// Transactional predication (Bronson, Casper, Chafi and Olukotun): a plain concurrent index binds each key,
// once and for all, to a Ref. In its favour the index is lock-free and sized beforehand, and predicates are
// never collected.
class PredicatedMap {
 public:
  static constexpr bool sized_for_workload = true;

  explicit PredicatedMap(const Workload& workload)
      : index_(std::bit_ceil(2 * workload.keys)), size_(workload) {}
  PredicatedMap(const PredicatedMap&) = delete;
  PredicatedMap& operator=(const PredicatedMap&) = delete;
  ~PredicatedMap() {
    for (const Slot& slot : index_) delete slot.predicate.load();
  }

  std::optional<Value> get(Txn& tx, Key key) { return value_of(predicate(key).get(tx)); }

  std::optional<Value> put(Txn& tx, Key key, Value value) {
    const Value previous = predicate(key).exchange(tx, value);
    if (previous == absent) size_.add(tx, 1);
    return value_of(previous);
  }

  std::optional<Value> remove(Txn& tx, Key key) {
    Ref<Value>& ref = predicate(key);
    const Value previous = ref.get(tx);
    if (previous == absent) return std::nullopt;
    ref.set(tx, absent);
    size_.add(tx, -1);
    return previous;
  }

  std::int64_t size(Txn& tx) const { return size_.get(tx); }

  std::int64_t count(Txn& tx) const {
    return std::count_if(index_.begin(), index_.end(), [&](const Slot& slot) {
      const Predicate* predicate = slot.predicate.load();
      return predicate != nullptr && predicate->value.get(tx) != absent;
    });
  }

 private:
  static constexpr Value absent = std::numeric_limits<Value>::min();

  struct alignas(detail::cache_line) Predicate {
    Ref<Value> value{absent};
  };
  struct Slot {
    std::atomic<Key> key{absent};
    std::atomic<Predicate*> predicate{nullptr};
  };

  static std::optional<Value> value_of(Value value) {
    return value == absent ? std::nullopt : std::optional(value);
  }

  Ref<Value>& predicate(Key key) {
    const std::size_t mask = index_.size() - 1;
    for (std::size_t i = spread(static_cast<std::size_t>(key)) & mask;; i = (i + 1) & mask) {
      Key owner = index_[i].key.load(std::memory_order_acquire);
      if (owner == absent && index_[i].key.compare_exchange_strong(owner, key)) owner = key;
      if (owner != key) continue;
      Predicate* bound = index_[i].predicate.load(std::memory_order_acquire);
      return (bound != nullptr ? *bound : bind(index_[i])).value;
    }
  }

  [[gnu::noinline]] static Predicate& bind(Slot& slot) {
    auto fresh = std::make_unique<Predicate>();
    Predicate* rival = nullptr;
    return slot.predicate.compare_exchange_strong(rival, fresh.get()) ? *fresh.release() : *rival;
  }

  std::vector<Slot> index_;
  OptionalSize<Ref> size_;
};

}  // namespace

void add_stm_baselines(Implementations& all) {
  using enum Structure;
  all.push_back(transactional<map, PredicatedMap>("predication", "a lock-free index from each key to a Ref"));
  all.push_back(transactional<map, WordMap<Ref>>("stm", "a hash table made of Refs"));
  all.push_back(transactional<pqueue, WordHeap<Ref>>("stm", "a binary heap made of Refs"));
  all.push_back(transactional<counter, WordCounter<Ref>>("stm", "one Ref"));
}

}  // namespace proust::bench
