#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// A binary heap of queue items, or of pointers to them, in a Storage like std::vector, for one thread.
// Comparisons all precede the moves, so a member that throws changes nothing.
template <class Storage, class Order>
class BinaryHeap {
  using Slot = typename Storage::value_type;

 public:
  explicit BinaryHeap(const Order& order, Storage storage = {}) : slots_(std::move(storage)), order_(order) {}

  [[nodiscard]] std::size_t size() const noexcept { return slots_.size(); }
  // The least is at 0.
  [[nodiscard]] const Slot& operator[](std::size_t i) const noexcept { return slots_[i]; }
  void clear() noexcept { slots_.clear(); }

  // Moves from the slot, and returns where it went.
  std::size_t push(Slot& slot) {
    const std::size_t place = place_above(size(), slot);
    append(slot);
    lift(size() - 1, place);
    return place;
  }

  // Moves the slot at a position to the end, for take_last(). Returns where the last one went.
  std::size_t set_aside(std::size_t position) {
    const std::size_t last = size() - 1;
    if (position == last) return position;
    const std::size_t place = place_below(leaf_below(position, last), slots_[last], position);
    const std::size_t above = place == position ? place_above(position, slots_[last]) : place;
    std::swap(slots_[position], slots_[last]);
    above < position ? lift(position, above) : sink(position, place);
    return above;
  }

  Slot take_last() noexcept {
    Slot last = std::move(slots_[size() - 1]);
    slots_.pop_back();
    return last;
  }

  // These take back the latest push, or the latest removal at 0, exactly. They compare and allocate nothing.
  Slot undo_push(std::size_t place) noexcept {
    sink(place, size() - 1);
    return take_last();
  }
  void undo_pop(Slot& slot, std::size_t place) noexcept {
    append(slot);
    if (size() == 1) return;
    lift(place, 0);
    std::swap(slots_[0], slots_[size() - 1]);
  }

  // These two compare nothing, and leave the heap in need of reorder().
  void append(Slot& slot) { slots_.push_back(std::move(slot)); }
  void swap_with_last(std::size_t position) noexcept {
    if (position + 1 != size()) std::swap(slots_[position], slots_[size() - 1]);
  }

  // If it throws, the slots are all still there.
  void reorder() {
    for (std::size_t i = size() / 2; i-- > 0;) sink(i, place_below(leaf_below(i, size()), slots_[i], i));
  }

  // Finds a slot that is there and that was pushed to `place`. Later pushes move it down and removals up, so
  // it looks there first.
  [[nodiscard]] std::size_t locate(const Slot& slot, std::size_t place) const noexcept {
    for (std::size_t i = place + 1; i > 0; i /= 2) {
      if (i <= size() && slots_[i - 1].same_as(slot)) return i - 1;
    }
    for (std::size_t first = 2 * place + 1, width = 2; first < size(); first = 2 * first + 1, width *= 2) {
      for (std::size_t i = first; i < std::min(first + width, size()); ++i) {
        if (slots_[i].same_as(slot)) return i;
      }
    }
    std::size_t i = 0;
    while (i < size() && !slots_[i].same_as(slot)) ++i;
    return i;
  }

  // Whether an item is equivalent to `value`, leaving out those that come before `first`.
  [[nodiscard]] bool holds(const auto& value, const auto& first, std::size_t i = 0) const {
    if (i >= size()) return false;
    const auto& item = Order::item_of(slots_[i]);
    if (order_.compare(value, item.value())) return false;
    if (!order_.compare(item.value(), value) && !order_(item, first)) return true;
    return holds(value, first, 2 * i + 1) || holds(value, first, 2 * i + 2);
  }

  // Adds a pointer to each item, in the order of their positions.
  void list(auto& into) const {
    for (std::size_t i = 0; i < size(); ++i) into.push_back(&Order::item_of(slots_[i]));
  }

 private:
  static std::size_t parent(std::size_t i) noexcept { return (i - 1) / 2; }

  // Follows the lesser children. A slot that sinks mostly ends near the leaf, and this needs no branch.
  [[nodiscard]] std::size_t leaf_below(std::size_t place, std::size_t end) const {
    while (2 * place + 2 < end) {
      place = 2 * place + 1;
      place += static_cast<std::size_t>(order_(slots_[place + 1], slots_[place]));
    }
    return 2 * place + 1 < end ? 2 * place + 1 : place;
  }

  // Where a slot that sinks from `top` towards `place` comes to rest.
  [[nodiscard]] std::size_t place_below(std::size_t place, const Slot& slot, std::size_t top) const {
    while (place != top && order_(slot, slots_[place])) place = parent(place);
    return place;
  }

  // Where a slot that rises from `place` comes to rest.
  [[nodiscard]] std::size_t place_above(std::size_t place, const Slot& slot) const {
    while (place > 0 && order_(slot, slots_[parent(place)])) place = parent(place);
    return place;
  }

  // The slot at one end of a path goes to the other end, and those between move over by one.
  void lift(std::size_t bottom, std::size_t top) noexcept {
    if (bottom == top) return;
    Slot moving = std::move(slots_[bottom]);
    for (std::size_t i = bottom; i != top; i = parent(i)) slots_[i] = std::move(slots_[parent(i)]);
    slots_[top] = std::move(moving);
  }
  void sink(std::size_t top, std::size_t bottom) noexcept {
    if (bottom == top) return;
    Slot moving = std::move(slots_[top]);
    for (std::size_t i = bottom; i != top; i = parent(i)) std::swap(moving, slots_[i]);
    slots_[top] = std::move(moving);
  }

  Storage slots_;
  const Order& order_;
};

}  // namespace proust::PROUST_BUILD::detail
