#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "proust/containers/queue_item.hpp"

namespace proust::PROUST_BUILD::detail {

// A binary heap of items that it does not own, for one thread. Comparisons all precede the moves, so a member
// that throws changes nothing. With `tracking`, each item is told its position.
template <class T, class Compare, bool tracking = false>
class BinaryHeap {
  using Item = QueueItem<T>;

 public:
  explicit BinaryHeap(const ItemOrder<T, Compare>& order) : order_(order) {}

  [[nodiscard]] std::size_t size() const noexcept { return items_.size(); }
  // Null past the end. The least item is at 0.
  [[nodiscard]] Item* at(std::size_t i) const noexcept { return i < size() ? items_[i] : nullptr; }
  void clear() noexcept { items_.clear(); }

  // Returns what undo_push needs.
  std::size_t push(Item& item) {
    const std::size_t place = place_above(size(), item);
    items_.push_back(&item);
    shift_down(place, size() - 1, &item);
    return place;
  }

  // Removes the item at a position. Returns what undo_pop needs.
  std::size_t erase(std::size_t position) {
    Item* last = items_.back();
    std::size_t place = position;
    if (position + 1 < size()) {
      place = place_above(position, *last);
      if (place != position) {
        shift_down(place, position, last);
      } else {
        place = place_below(position, *last);
        shift_up(position, place, last);
      }
    }
    items_.pop_back();
    return place;
  }

  // These take back the latest push, or erase(0), exactly. They compare nothing and allocate nothing.
  void undo_push(std::size_t place) noexcept {
    if (place + 1 < size()) shift_up(place, parent(size() - 1), items_.back());
    items_.pop_back();
  }
  void undo_pop(Item& item, std::size_t place) noexcept {
    items_.push_back(at(place));
    shift_down(0, place, &item);
  }

  // Whether an item is equivalent to `value`, leaving out those that come before `first`.
  [[nodiscard]] bool holds(const T& value, const Item& first, std::size_t i = 0) const {
    if (i >= size() || order_.compare(value, items_[i]->value)) return false;
    if (!order_.compare(items_[i]->value, value) && !order_(*items_[i], first)) return true;
    return holds(value, first, 2 * i + 1) || holds(value, first, 2 * i + 2);
  }

 private:
  static std::size_t parent(std::size_t i) noexcept { return (i - 1) / 2; }

  [[nodiscard]] std::size_t place_above(std::size_t place, const Item& item) const {
    while (place > 0 && order_(item, *items_[parent(place)])) place = parent(place);
    return place;
  }

  // For the last item, whose own position is about to go.
  [[nodiscard]] std::size_t place_below(std::size_t place, const Item& item) const {
    const std::size_t end = size() - 1;
    for (std::size_t child = 2 * place + 1; child < end; child = 2 * place + 1) {
      if (child + 1 < end && order_(*items_[child + 1], *items_[child])) ++child;
      if (!order_(*items_[child], item)) break;
      place = child;
    }
    return place;
  }

  // The item enters a path at one end, and the item at the other end drops out.
  void shift_down(std::size_t top, std::size_t bottom, Item* item) noexcept {
    for (std::size_t i = bottom; i != top; i = parent(i)) replace(i, items_[parent(i)]);
    replace(top, item);
  }
  void shift_up(std::size_t top, std::size_t bottom, Item* item) noexcept {
    for (std::size_t i = bottom; i != top; i = parent(i)) item = replace(i, item);
    replace(top, item);
  }

  Item* replace(std::size_t i, Item* item) noexcept {
    if constexpr (tracking) item->position = i;
    return std::exchange(items_[i], item);
  }

  const ItemOrder<T, Compare>& order_;
  std::vector<Item*> items_;
};

}  // namespace proust::PROUST_BUILD::detail
