// Queue and its rivals. All are bounded, and wait when they are full or empty.
#ifdef PROUST_HAS_TBB
#include <oneapi/tbb/concurrent_queue.h>
#endif

#include <algorithm>
#include <memory>

#include "bench/contenders/guarded.hpp"
#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"

namespace proust::bench {
namespace {

template <class Locking, class Updates>
struct BoundedQueue : Queue<Key, tables::fifo_1026, Locking, Updates> {
  static constexpr bool sized_for_workload = true;

  explicit BoundedQueue(const Workload& workload)
      : Queue<Key, tables::fifo_1026, Locking, Updates>(workload.keys) {}
};

// A ring with a Ref for each slot and for each end. With `by_slots`, a slot says whether it is vacant, so
// that neither side reads the other's end. That queue has no size, but for a count when all is quiet.
template <bool by_slots>
class RefRing {
 public:
  static constexpr bool sized_for_workload = true;

  explicit RefRing(const Workload& workload)
      : capacity_(workload.keys), slots_(std::make_unique<Slot[]>(capacity_)) {}

  void push(Txn& tx, Key key) {
    const std::size_t tail = tail_.get(tx);
    Ref<Key>& slot = slots_[tail % capacity_].element;
    if (by_slots ? slot.get(tx) != vacant : tail - head_.get(tx) == capacity_) tx.retry();
    slot.set(tx, key);
    tail_.set(tx, tail + 1);
  }

  Key pop(Txn& tx) {
    const std::size_t head = head_.get(tx);
    Ref<Key>& slot = slots_[head % capacity_].element;
    if (by_slots ? slot.get(tx) == vacant : head == tail_.get(tx)) tx.retry();
    head_.set(tx, head + 1);
    return by_slots ? slot.exchange(tx, vacant) : slot.get(tx);
  }

  std::size_t size(Txn& tx) const { return tail_.get(tx) - head_.get(tx); }

 private:
  static constexpr Key vacant = -1;

  struct alignas(detail::cache_line) Slot {
    Ref<Key> element{vacant};
  };

  std::size_t capacity_;
  std::unique_ptr<Slot[]> slots_;
  alignas(128) Ref<std::size_t> head_;
  alignas(128) Ref<std::size_t> tail_;
};

#ifdef PROUST_HAS_TBB
class TbbQueue {
 public:
  static constexpr bool sized_for_workload = true;

  explicit TbbQueue(const Workload& workload) {
    queue_.set_capacity(static_cast<std::ptrdiff_t>(workload.keys));
  }

  void push(NoContext /*none*/, Key key) { queue_.push(key); }

  Key pop(NoContext /*none*/) {
    Key key = 0;
    queue_.pop(key);
    return key;
  }

  [[nodiscard]] std::ptrdiff_t size(NoContext /*none*/) const { return queue_.size(); }

 private:
  tbb::concurrent_bounded_queue<Key> queue_;
};
#endif

}  // namespace

void add_fifo_queues(Implementations& all) {
  using enum Structure;
  add_strategies<queue, BoundedQueue>(all, "proust", "Queue");
  all.push_back(
      transactional<queue, RefRing<false>>("stm", "a ring made of Refs, which compares its two ends"));
  all.push_back(
      transactional<queue, RefRing<true>>("stm-slots", "a ring made of Refs, which marks vacant slots"));
#ifdef PROUST_HAS_TBB
  all.push_back(implementation<Guarded<NoGuard, queue, TbbQueue>>(
      queue, "bare-tbb", "tbb::concurrent_bounded_queue, with no transactions"));
#endif
}

}  // namespace proust::bench
