#pragma once

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <utility>
#include <vector>

#include "proust/containers/queue_item.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// A thread-safe binary heap in which erasing only marks the item, so that the inverse of insert is O(1) and
// cannot fail. Comparisons all precede the moves, so a member that throws changes nothing.
template <class T, class Compare>
class LazyDeletionHeap {
  using Item = QueueItemPtr<T>;
  using Place = typename QueueItem<T>::Place;

 public:
  explicit LazyDeletionHeap(Compare compare) : order_{std::move(compare)} {}

  [[nodiscard]] const ItemOrder<T, Compare>& order() const noexcept { return order_; }

  // Returns look(least item or null, size, contains), all from one moment; contains(value) is O(n).
  template <class Look>
  auto inspect(Look look) const {
    const std::lock_guard lock(latch_);
    while (!heap_.empty() && heap_.front()->place == Place::deleted) pop();
    return look(heap_.empty() ? Item() : heap_.front(), live_,
                [this](const T& value) { return holds(0, value); });
  }

  void insert(const Item& item) {
    const std::lock_guard lock(latch_);
    if (item->place == Place::outside) {
      if (heap_.size() > 2 * live_ + 32) compact();
      push(item);
    }
    item->place = Place::inside;
    ++live_;
  }

  void erase(const Item& item) noexcept {
    const std::lock_guard lock(latch_);
    if (item->place != Place::inside) return;
    item->place = Place::deleted;
    --live_;
  }

 private:
  static std::size_t parent(std::size_t i) noexcept { return (i - 1) / 2; }

  void push(const Item& item) {
    std::size_t place = heap_.size();
    while (place > 0 && order_(item, heap_[parent(place)])) place = parent(place);
    heap_.push_back(item);
    for (std::size_t i = heap_.size() - 1; i != place; i = parent(i)) heap_[i].swap(heap_[parent(i)]);
  }

  void pop() const {
    const std::size_t last = heap_.size() - 1;
    std::size_t place = 0;
    for (std::size_t child = 1; child < last; child = 2 * place + 1) {
      if (child + 1 < last && order_(heap_[child + 1], heap_[child])) ++child;
      if (!order_(heap_[child], heap_[last])) break;
      place = child;
    }
    heap_.front()->place = Place::outside;
    // Each item on the path moves up one level, and the old top falls out into the last slot.
    for (; place != 0; place = parent(place)) heap_[place].swap(heap_[last]);
    heap_.front().swap(heap_[last]);
    heap_.pop_back();
  }

  void compact() {
    std::vector<Item> kept;
    kept.reserve(live_ + 1);
    for (const Item& item : heap_) {
      if (item->place == Place::inside) kept.push_back(item);
    }
    std::make_heap(kept.begin(), kept.end(), [this](const Item& a, const Item& b) { return order_(b, a); });
    for (const Item& item : heap_) {
      if (item->place == Place::deleted) item->place = Place::outside;
    }
    heap_.swap(kept);
  }

  bool holds(std::size_t i, const T& value) const {
    if (i >= heap_.size() || order_.compare(value, heap_[i]->value)) return false;
    if (heap_[i]->place == Place::inside && !order_.compare(heap_[i]->value, value)) return true;
    return holds(2 * i + 1, value) || holds(2 * i + 2, value);
  }

  ItemOrder<T, Compare> order_;
  alignas(cache_line) mutable Latch latch_;
  mutable std::vector<Item> heap_;
  std::size_t live_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
