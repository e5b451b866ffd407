#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>

#include "proust/containers/binary_heap.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// A thread-safe binary heap. It compares only under its latch, and so never an item that has been erased. A
// member that throws changes nothing.
template <class T, class Compare>
class LatchedHeap {
  using Item = QueueItemPtr<T>;

 public:
  using Items = BinaryHeap<T, Compare, true>;

  explicit LatchedHeap(Compare compare) : order_{std::move(compare)} {}
  LatchedHeap(const LatchedHeap&) = delete;
  LatchedHeap& operator=(const LatchedHeap&) = delete;
  ~LatchedHeap() {
    for (std::size_t i = 0; i < items_.size(); ++i) items_.at(i)->self = nullptr;
  }

  [[nodiscard]] const ItemOrder<T, Compare>& order() const noexcept { return order_; }

  // Returns look(items, version), under the latch. The version changes whenever the items do.
  template <class Look>
  auto latched(Look look) const {
    const std::lock_guard lock(latch_);
    return look(items_, version_);
  }

  // Returns look(least item or null, size, contains), all from one moment; contains(value) is O(n).
  template <class Look>
  auto inspect(Look look) const {
    const std::lock_guard lock(latch_);
    const QueueItem<T>* first = items_.at(0);
    return look(first == nullptr ? Item() : first->self, items_.size(),
                [&](const T& value) { return first != nullptr && items_.holds(value, *first); });
  }

  void insert(const Item& item) {
    const std::lock_guard lock(latch_);
    if (item->self) return;
    items_.push(*item);
    item->self = item;
    ++version_;
  }

  void erase(const Item& item) {
    const std::lock_guard lock(latch_);
    if (!item->self) return;
    items_.erase(item->position);
    item->self = nullptr;
    ++version_;
  }

 private:
  ItemOrder<T, Compare> order_;
  alignas(cache_line) mutable Latch latch_;
  std::uint64_t version_ = 1;
  Items items_{order_};
};

}  // namespace proust::PROUST_BUILD::detail
