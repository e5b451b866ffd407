// What a PriorityQueue saves for a snapshot: which items have come since, and copies of those that have left.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <mutex>
#include <optional>
#include <set>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/borrowed_past.hpp"
#include "proust/objects/priority_queue/pending_calls.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

// Invariant, under the latch: the heap as it was is `left_`, in order, followed by the present items that
// are not in `came_`. So an element that has left, and may point at data that is gone, is never sorted.
template <class T, class Compare, class Arrival>
class HeapPast {
  using Heap = LatchedHeap<T, Compare, Arrival>;
  using Item = typename Heap::Item;
  static constexpr bool ticketed = std::is_same_v<Arrival, Ticket>;
  using Identity = std::conditional_t<ticketed, Ticket, T>;

 public:
  explicit HeapPast(const Heap& heap) {
    heap.inspect([&](HeapTop<Item> top, const auto& /*holds*/, const auto& /*list*/) {
      size_ = top.size;
      if constexpr (copyable<T>) {
        if (top.least != nullptr) least_.emplace(top.least->value());
      }
    });
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] const std::optional<T>& least() const noexcept { return least_; }

  // Equal integers cannot be told apart, so the changes are counted, and each in one step with its count.
  static void keep(const Heap& /*heap*/, const auto& /*edit*/) noexcept {}

  void follow(const Insertion<Heap>& edit, const Change& change, Moment& moment) {
    const Identity identity = identity_of(*edit.slot);
    const std::lock_guard lock(latch_);
    change();
    moment.try_to_keep([&] {
      if (!change.undoes) return count_arrival(identity);
      if constexpr (ticketed) {
        came_.erase(identity);
      } else {
        count_departure(*edit.slot);
      }
    });
  }

  void follow(const Removal<Heap>& edit, const Change& change, Moment& moment) {
    const std::lock_guard lock(latch_);
    change();
    if (!edit.removed) return;
    moment.try_to_keep(
        [&] { change.undoes ? count_arrival(identity_of(*edit.removed)) : count_departure(*edit.removed); });
  }

  // These two are only for the snapshot's thread. The first call of either holds up the heap's writers while
  // it copies the heap, and also while it sorts elements that are borrowed.
  [[nodiscard]] std::vector<T> elements(const Heap& heap, const Moment& moment) const {
    if (sorted_.size() != size_) sort(heap, moment);
    std::vector<T> all;
    all.reserve(size_);
    for (const Copy* copy : sorted_) all.push_back(copy->value);
    return all;
  }

  [[nodiscard]] bool contains(const Heap& heap, const Moment& moment, const T& value) const {
    if constexpr (!copyable<T>) {
      return search_in_place(heap, moment, value);
    } else {
      if (sorted_.size() != size_) sort(heap, moment);
      std::unique_lock lock(latch_, std::defer_lock);
      if (borrowed) lock.lock();
      moment.expect_intact();
      if (borrowed && lost_any_) refuse_removed_key();
      const auto& less = heap.order().compare;
      const auto found = std::partition_point(sorted_.begin(), sorted_.end(),
                                              [&](const Copy* copy) { return less(copy->value, value); });
      return found != sorted_.end() && !less(value, (*found)->value);
    }
  }

 private:
  static constexpr bool borrowed = !outlives_removal<T, Compare>;

  struct Copy {
    T value;
    [[no_unique_address]] Arrival ticket;
  };

  // Works also once the element has been moved from.
  static Identity identity_of(const Item& item) noexcept {
    if constexpr (ticketed) {
      return item.ticket();
    } else {
      return item.value();
    }
  }
  static Identity identity_of(const Copy& copy) noexcept {
    if constexpr (ticketed) {
      return copy.ticket;
    } else {
      return copy.value;
    }
  }

  static bool take_one(std::multiset<Identity>& from, const Identity& identity) noexcept {
    const auto found = from.find(identity);
    if (found == from.end()) return false;
    from.erase(found);
    return true;
  }

  void count_arrival(const Identity& identity) {
    if (!left_.empty() && identity_of(left_.back()) == identity) return left_.pop_back();
    came_.insert(identity);
  }

  void count_departure(const Item& item) {
    if (take_one(came_, identity_of(item))) return;
    lost_any_ = true;
    left_.push_back({item.value(), item.ticket()});
  }

  // No call removes an element that it cannot copy.
  bool search_in_place(const Heap& heap, const Moment& moment, const T& value) const {
    const std::lock_guard lock(latch_);
    moment.expect_intact();
    return heap.inspect([&](HeapTop<Item> /*top*/, const auto& /*holds*/, const auto& list) {
      std::vector<const Item*> items;
      list(items);
      const auto& less = heap.order().compare;
      return std::any_of(items.begin(), items.end(), [&](const Item* item) {
        return !came_.contains(identity_of(*item)) && !less(item->value(), value) &&
               !less(value, item->value());
      });
    });
  }

  void sort(const Heap& heap, const Moment& moment) const {
    copies_.clear();
    std::unique_lock lock(latch_);
    moment.expect_intact();
    std::multiset<Identity> came = came_;
    const std::size_t left = left_.size();
    for (const Copy& copy : left_) copies_.push_back(copy);
    heap.inspect([&](HeapTop<Item> /*top*/, const auto& /*holds*/, const auto& list) {
      std::vector<const Item*> items;
      list(items);
      for (const Item* item : items) copies_.push_back({item->value(), item->ticket()});
    });
    if (!borrowed) lock.unlock();
    std::vector<const Copy*> all;
    for (const Copy& copy : copies_) {
      if (all.size() < left || !take_one(came, identity_of(copy))) all.push_back(&copy);
    }
    std::sort(all.begin() + static_cast<std::ptrdiff_t>(left), all.end(), [&](const Copy* a, const Copy* b) {
      return heap.order().before(a->value, a->ticket, b->value, b->ticket);
    });
    sorted_ = std::move(all);
  }

  std::size_t size_ = 0;
  std::optional<T> least_;
  mutable Latch latch_;
  std::multiset<Identity> came_;
  std::deque<Copy> left_;
  bool lost_any_ = false;
  mutable std::deque<Copy> copies_;
  mutable std::vector<const Copy*> sorted_;
};

template <class T, class Compare, class Arrival>
struct PastOf<LatchedHeap<T, Compare, Arrival>, PendingCalls<LatchedHeap<T, Compare, Arrival>>>
    : std::type_identity<HeapPast<T, Compare, Arrival>> {};

}  // namespace proust::PROUST_BUILD::detail
