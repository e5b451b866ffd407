// What a PriorityQueue saves for a snapshot: which items have come since, and copies of those that have left.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/borrowed_past.hpp"
#include "proust/objects/priority_queue/pending_calls.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

// Invariant, under the latch and until the heap is copied: the heap as it was is `left_` and the present
// items that are not in `came_`. With tickets, `left_` is in order and comes first. So an element that has
// left, and may point at data that is gone, is never sorted.
template <class T, class Compare, class Arrival>
class HeapPast {
  using Heap = LatchedHeap<T, Compare, Arrival>;
  using Item = typename Heap::Item;
  static constexpr bool ticketed = std::is_same_v<Arrival, Ticket>;
  using Identity = std::conditional_t<ticketed, Ticket, T>;

 public:
  explicit HeapPast(const Heap& heap) : heap_(heap) {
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
    if (stage_ > Stage::copying) return;
    keep_after(change, moment, [&] {
      mend_copy(change, std::nullopt);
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
    keep_after(change, moment, [&] {
      const Identity identity = identity_of(*edit.removed);
      if (stage_ <= Stage::copying) {
        mend_copy(change, edit.receipt.place);
        return change.undoes ? count_arrival(identity) : count_departure(*edit.removed);
      }
      lost_any_ = true;
      if (!borrowed || stage_ != Stage::sorting) return;
      if (change.undoes) {
        departures_.erase(identity);
      } else {
        departures_.emplace(identity, departures_.size());
      }
    });
  }

  // These two are only for the snapshot's thread. The first call of either copies the heap and sorts it.
  [[nodiscard]] std::vector<T> elements(const Moment& moment) const {
    sort(moment);
    std::vector<T> all;
    all.reserve(size_);
    for (const Copy* copy : sorted_) all.push_back(copy->value);
    return all;
  }

  [[nodiscard]] bool contains(const Moment& moment, const T& value) const {
    if constexpr (!copyable<T>) {
      return search_in_place(moment, value);
    } else {
      sort(moment);
      std::unique_lock lock(latch_, std::defer_lock);
      if (borrowed) lock.lock();
      moment.expect_intact();
      if (borrowed && lost_any_) refuse_removed_key();
      const auto& less = heap_.order().compare;
      const auto found = std::partition_point(sorted_.begin(), sorted_.end(),
                                              [&](const Copy* copy) { return less(copy->value, value); });
      return found != sorted_.end() && !less(value, (*found)->value);
    }
  }

 private:
  static constexpr bool borrowed = !outlives_removal<T, Compare>;

  // How far the snapshot has come with listing the elements.
  enum class Stage : std::uint8_t { counting, copying, sorting, sorted };

  struct Copy {
    T value;
    [[no_unique_address]] Arrival ticket;
  };

  // Only the end of the thread gets out of this, and a change that throws must have changed nothing.
  static void keep_after(const Change& change, Moment& moment, const auto& keep) {
    try {
      moment.try_to_keep(keep);
    } catch (...) {
      Change{change.record, change.moments, /*undoes=*/true}();
      throw;
    }
  }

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
  bool search_in_place(const Moment& moment, const T& value) const {
    const std::lock_guard lock(latch_);
    moment.expect_intact();
    return heap_.inspect([&](HeapTop<Item> /*top*/, const auto& /*holds*/, const auto& list) {
      std::vector<const Item*> items;
      list(items);
      const auto& less = heap_.order().compare;
      return std::any_of(items.begin(), items.end(), [&](const Item* item) {
        return !came_.contains(identity_of(*item)) && !less(item->value(), value) &&
               !less(value, item->value());
      });
    });
  }

  // A change moves items only on the way from the root to one place: `place`, or else the last one.
  void mend_copy(const Change& change, [[maybe_unused]] std::optional<std::size_t> place) {
    if (stage_ != Stage::copying) return;
    if (change.undoes) return void(stage_ = Stage::counting);
    if constexpr (copyable<T>) {
      heap_.latched([&](const typename Heap::Items& items, std::uint64_t /*version*/) {
        if (copies_.size() > items.size()) copies_.pop_back();
        for (std::size_t i = place ? *place + 1 : items.size(); i > 0 && PROUST_RULE(mend_the_heap_copy);
             i /= 2) {
          if (i <= copies_.size()) copies_[i - 1].emplace(Copy{items[i - 1].value(), items[i - 1].ticket()});
        }
      });
    }
  }

  // Copies a few more items. Once it has them all, writers leave `copies_`, `came_` and `left_` alone.
  bool finish_copy(const Moment& moment) const {
    std::deque<std::optional<Copy>> outdated;
    const std::lock_guard lock(latch_);
    moment.expect_intact();
    if (stage_ == Stage::counting) outdated.swap(copies_), stage_ = Stage::copying;
    if (stage_ != Stage::copying) return true;
    heap_.latched([&](const typename Heap::Items& items, std::uint64_t /*version*/) {
      const std::size_t end = std::min(items.size(), copies_.size() + (hooks::miniature ? 1 : 128));
      for (std::size_t i = copies_.size(); i < end; ++i)
        copies_.emplace_back(Copy{items[i].value(), items[i].ticket()});
      if (end == items.size()) stage_ = Stage::sorting;
    });
    return stage_ == Stage::sorting;
  }

  // Elements leave in order, so those that have left need no comparison.
  bool comes_before(const Copy& a, const Copy& b, const Moment& moment) const {
    std::unique_lock lock(latch_, std::defer_lock);
    if constexpr (borrowed) {
      lock.lock();
      moment.expect_intact();
      const auto first = departures_.find(identity_of(a));
      const auto second = departures_.find(identity_of(b));
      if (first != departures_.end()) return second == departures_.end() || first->second < second->second;
      if (second != departures_.end()) return false;
    }
    return heap_.order().before(a.value, a.ticket, b.value, b.ticket);
  }

  void sort(const Moment& moment) const {
    if (sorted_.size() == size_) return;
    while (!finish_copy(moment)) hooks::simulated ? hooks::step() : std::this_thread::yield();
    std::multiset<Identity> came = came_;
    std::vector<const Copy*> all;
    all.reserve(size_);
    for (const Copy& copy : left_) all.push_back(&copy);
    for (const std::optional<Copy>& copy : copies_) {
      if (!take_one(came, identity_of(*copy))) all.push_back(&*copy);
    }
    std::sort(all.begin() + static_cast<std::ptrdiff_t>(ticketed ? left_.size() : 0), all.end(),
              [&](const Copy* a, const Copy* b) { return comes_before(*a, *b, moment); });
    sorted_ = std::move(all);
    const std::lock_guard lock(latch_);
    stage_ = Stage::sorted;
  }

  const Heap& heap_;
  std::size_t size_ = 0;
  std::optional<T> least_;
  mutable Latch latch_;
  mutable Stage stage_ = Stage::counting;
  std::multiset<Identity> came_;
  std::deque<Copy> left_;
  bool lost_any_ = false;
  mutable std::deque<std::optional<Copy>> copies_;  // of the first places in the heap's array
  std::map<Identity, std::size_t> departures_;      // during the sort, with their order
  mutable std::vector<const Copy*> sorted_;
};

template <class T, class Compare, class Arrival>
struct PastOf<LatchedHeap<T, Compare, Arrival>, PendingCalls<LatchedHeap<T, Compare, Arrival>>>
    : std::type_identity<HeapPast<T, Compare, Arrival>> {};

}  // namespace proust::PROUST_BUILD::detail
