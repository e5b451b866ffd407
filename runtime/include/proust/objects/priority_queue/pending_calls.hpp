// The edits of a priority queue, and the shadow that a lazy one keeps of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "proust/containers/latched_heap.hpp"
#include "proust/objects/loans.hpp"
#include "proust/support/arena_vector.hpp"

namespace proust::PROUST_BUILD::detail {

enum class EditKind : std::uint8_t { nothing, insert, remove_shared, remove_pending };

// What PendingCalls keeps of an edit.
template <class Item>
struct PendingEdit {
  EditKind kind;
  const Item* item = nullptr;
  PendingEdit* previous = nullptr;
  PendingEdit* next = nullptr;
  std::size_t place = 0;
};

template <class Heap>
struct Insertion : PendingEdit<typename Heap::Item> {
  explicit Insertion(typename Heap::Slot& inserted)
      : Insertion::PendingEdit{EditKind::insert, &Heap::Order::item_of(inserted)}, slot(&inserted) {}

  void apply(Heap& heap) { receipt = heap.push(*slot); }
  void undo(Heap& heap) const { heap.undo_push(*slot, receipt); }
  void preview(auto& snapshot) const { snapshot.insert(*slot); }

  typename Heap::Slot* slot;  // lasts as long as the attempt
  typename Heap::Receipt receipt{};
};

// All changes since the look commute with this, so the least item is still the one that was seen.
template <class Heap>
struct Removal : PendingEdit<typename Heap::Item> {
  Removal(EditKind what, CurrentAttempt attempt, QueueLenders* loans)
      : Removal::PendingEdit{what}, author(attempt), lender(loans) {}

  void apply(Heap& heap) {
    if (this->kind == EditKind::nothing) return;
    receipt = heap.pop(removed);
    if (lender != nullptr) lender->recall(author);
  }
  void undo(Heap& heap) {
    if (removed) heap.undo_pop(*removed, receipt);
  }
  void preview(auto& snapshot) const {
    if (this->kind != EditKind::nothing) snapshot.remove_least();
  }

  CurrentAttempt author;
  QueueLenders* lender;  // if others may have borrowed the element
  std::optional<typename Heap::Slot> removed;
  typename Heap::Receipt receipt{};
};

// The shadow of a lazy queue: the shared heap less its `taken_` least items, plus a heap of the attempt's
// own. Edits are played only when a call looks. To forget one costs O(log n) and compares nothing.
template <class Heap>
class PendingCalls {
  using Item = typename Heap::Item;
  using Edit = PendingEdit<Item>;
  using Pointers = ArenaVector<const Item*>;

 public:
  PendingCalls(const Heap& base, Arena& arena)
      : base_(base),
        own_(base.order(), Pointers(arena)),
        sorted_(arena),
        frontier_(base.order(), Pointers(arena)) {}

  void remember(Edit& edit) noexcept {
    if (edit.kind == EditKind::nothing) return;
    edit.previous = newest_;
    (newest_ == nullptr ? oldest_ : newest_->next) = &edit;
    newest_ = &edit;
  }

  void forget(Edit& edit) noexcept {
    if (edit.kind == EditKind::nothing) return;
    newest_ = edit.previous;
    if (played_ != &edit) return;
    played_ = edit.previous;
    if (edit.kind == EditKind::insert) {
      own_.undo_push(edit.place);
    } else if (edit.kind == EditKind::remove_shared) {
      --taken_;
    } else {
      own_.undo_pop(edit.item, edit.place);
    }
  }

  // As LatchedHeap::inspect. After commits that commute with the edits, these still take the least items.
  template <class Look>
  PROUST_INLINE auto inspect(Look look) const {
    while (played_ != newest_) play(played_ == nullptr ? *oldest_ : *played_->next);
    return base_.latched([&](const typename Heap::Items& shared, std::uint64_t version) PROUST_INLINE {
      if (std::exchange(version_, version) != version) {
        base_changed_ = true;
        sorted_.clear();
      }
      const Item* theirs = least_not_taken(shared);
      const Item* mine = own_.size() == 0 ? nullptr : own_[0];
      const bool mine_first = mine != nullptr && (theirs == nullptr || base_.order()(mine, theirs));
      const std::size_t size = shared.size() - std::min(taken_, shared.size()) + own_.size();
      const auto holds = [&](const auto& value) {
        return (mine != nullptr && own_.holds(value, *mine)) ||
               (theirs != nullptr && shared.holds(value, *theirs));
      };
      const auto list = [&](std::vector<const Item*>& into) {
        if (theirs != nullptr) shared.list(into);
        for (std::size_t i = 0; theirs != nullptr && i < taken_; ++i)
          into[static_cast<std::size_t>(sorted_[i] - &shared[0])] = nullptr;
        std::erase(into, nullptr);
        own_.list(into);
      };
      return look(HeapTop<Item>{mine_first ? mine : theirs, size, mine_first}, holds, list);
    });
  }

  bool take_base_change() noexcept { return std::exchange(base_changed_, false); }

 private:
  void play(Edit& edit) const {
    if (edit.kind == EditKind::insert) {
      edit.place = own_.push(edit.item);
    } else if (edit.kind == EditKind::remove_shared) {
      ++taken_;
    } else {
      edit.place = own_.set_aside(0);
      edit.item = own_.take_last();
    }
    played_ = &edit;
  }

  // Walks the shared heap in order without changing it: the next item is a child of one already passed.
  const Item* least_not_taken(const typename Heap::Items& shared) const {
    if (taken_ >= shared.size()) return nullptr;
    if (taken_ == 0) return &shared[0];
    if (taken_ >= sorted_.size()) walk_on(shared);
    return sorted_[taken_];
  }

  void walk_on(const typename Heap::Items& shared) const {
    try {
      if (sorted_.size() == 0) {
        frontier_.clear();
        sorted_.push_back(&shared[0]);
      }
      while (sorted_.size() <= taken_) {
        const std::size_t left = 2 * static_cast<std::size_t>(sorted_[sorted_.size() - 1] - &shared[0]) + 1;
        for (std::size_t child = left; child < std::min(left + 2, shared.size()); ++child) {
          const Item* item = &shared[child];
          frontier_.push(item);
        }
        frontier_.set_aside(0);
        sorted_.push_back(frontier_.take_last());
      }
    } catch (...) {
      sorted_.clear();
      throw;
    }
  }

  const Heap& base_;
  Edit* oldest_ = nullptr;
  Edit* newest_ = nullptr;
  mutable Edit* played_ = nullptr;  // the last edit that own_ and taken_ include
  mutable BinaryHeap<Pointers, typename Heap::Order> own_;
  mutable std::size_t taken_ = 0;
  mutable bool base_changed_ = false;
  mutable std::uint64_t version_ = 0;  // of the shared heap; the next two are good for that version only
  mutable Pointers sorted_;
  mutable BinaryHeap<Pointers, typename Heap::Order> frontier_;
};

}  // namespace proust::PROUST_BUILD::detail
