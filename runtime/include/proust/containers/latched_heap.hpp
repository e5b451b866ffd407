#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "proust/containers/biased_latch.hpp"
#include "proust/containers/binary_heap.hpp"
#include "proust/containers/queue_item.hpp"

namespace proust::PROUST_BUILD::detail {

// A thread-safe binary heap in one array. It compares only under its latch, and so never an item that has
// been removed. A member that throws changes nothing, and taking a change back survives a comparator that
// throws.
template <class T, class Compare, class ArrivalOrder>
class LatchedHeap {
 public:
  using Arrival = ArrivalOrder;
  using Order = ItemOrder<T, Compare, Arrival>;
  using Item = typename Order::Item;
  using Slot = Item;
  using Items = BinaryHeap<std::vector<Item>, Order>;

  // While the array is as a change left it, the change can be taken back exactly.
  struct Receipt {
    std::size_t place;
    std::uint64_t layout_before;
    std::uint64_t layout_after;
  };

  explicit LatchedHeap(Compare compare) : order_{std::move(compare)} {}
  LatchedHeap(const LatchedHeap&) = delete;
  LatchedHeap& operator=(const LatchedHeap&) = delete;

  static Slot make_slot(T&& value, Author thread) { return {std::move(value), Arrival::draw(thread)}; }

  [[nodiscard]] const Order& order() const noexcept { return order_; }

  // Returns look(items, version), under the latch. The version changes whenever the array does.
  template <class Look>
  PROUST_INLINE auto latched(Look look) const {
    for (;;) {
      if (const BiasedLatch::Reading reading(latch_); !disordered_) [[likely]]
        return look(std::as_const(items_), version_);
      const std::lock_guard lock(latch_);
      expect_order();
    }
  }

  // Returns look(HeapTop, contains, list), all from one moment. contains(value) is O(n), and so is
  // list(std::vector<const Item*>&), which fills it with the items in any order.
  template <class Look>
  PROUST_INLINE auto inspect(Look look) const {
    return latched([&](const Items& items, std::uint64_t /*version*/) PROUST_INLINE {
      const Item* least = items.size() == 0 ? nullptr : &items[0];
      return look(
          HeapTop<Item>{least, items.size()},
          [&](const T& value) { return least != nullptr && items.holds(value, *least); },
          [&](std::vector<const Item*>& into) { items.list(into); });
    });
  }

  Receipt push(Slot& slot) {
    const std::lock_guard lock(latch_);
    expect_order();
    return changed(items_.push(slot));
  }

  Receipt pop(std::optional<Slot>& least) {
    const std::lock_guard lock(latch_);
    expect_order();
    if (items_.size() == 0) return {};
    const std::size_t place = items_.set_aside(0);
    least.emplace(items_.take_last());
    return changed(place);
  }

  // Hands the slot back, so that the element is not destroyed under the latch.
  void undo_push(Slot& slot, const Receipt& receipt) noexcept {
    const std::lock_guard lock(latch_);
    if (can_revert(receipt)) {
      slot = items_.undo_push(receipt.place);
    } else if (const std::size_t position = items_.locate(slot, receipt.place); position < items_.size()) {
      change_somehow([&] { items_.set_aside(position); }, [&] { items_.swap_with_last(position); });
      slot = items_.take_last();
    }
  }

  void undo_pop(Slot& slot, const Receipt& receipt) {
    const std::lock_guard lock(latch_);
    if (can_revert(receipt)) return items_.undo_pop(slot, receipt.place);
    change_somehow([&] { items_.push(slot); }, [&] { items_.append(slot); });
  }

 private:
  Receipt changed(std::size_t place) const noexcept {
    const std::uint64_t before = std::exchange(layout_, ++version_);
    return {place, before, layout_};
  }

  // If so, the caller must do it.
  bool can_revert(const Receipt& receipt) noexcept {
    if (layout_ != receipt.layout_after) return false;
    layout_ = receipt.layout_before;
    ++version_;
    return true;
  }

  // An undo must not fail, so if the comparator throws it leaves the order to the next call, which may.
  template <class InOrder, class OutOfOrder>
  void change_somehow(InOrder in_order, OutOfOrder out_of_order) {
    changed(0);
    try {
      if (!disordered_) return in_order();
    } catch (...) {
      disordered_ = true;
    }
    out_of_order();
  }

  void expect_order() const {
    if (!disordered_) [[likely]]
      return;
    changed(0);
    items_.reorder();
    disordered_ = false;
  }

  Order order_;
  alignas(cache_line) mutable BiasedLatch latch_;
  mutable bool disordered_ = false;
  mutable std::uint64_t version_ = 1;
  mutable std::uint64_t layout_ = 1;  // the first version that had the present layout
  mutable Items items_{order_};
};

}  // namespace proust::PROUST_BUILD::detail
