#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "proust/containers/latched_heap.hpp"
#include "proust/objects/loans.hpp"

namespace proust::PROUST_BUILD::detail {

// Inserts or erases one item. With no item, it is a remove_min that found the queue empty.
template <class T>
struct QueueEdit {
  void apply(auto& heap) const {
    change(heap, inserts);
    if (lender != nullptr && item) lender->recall(author);
  }
  void undo(auto& heap) const { change(heap, !inserts); }
  void change(auto& heap, bool insert) const {
    if (item && insert) heap.insert(item);
    if (item && !insert) heap.erase(item);
  }

  QueueItemPtr<T> item;
  bool inserts;
  Transaction* author;
  Lender* lender = nullptr;  // for the removal of an element that others may have borrowed

  QueueEdit* previous = nullptr;  // the rest belongs to PendingCalls
  QueueEdit* next = nullptr;
  std::size_t place = 0;
  bool from_base = false;
};

// The shadow of a lazy queue: the shared heap less its `taken_` least items, plus a heap of the attempt's
// own. Edits are played only when a call looks. To forget one costs O(log n) and compares nothing.
template <class T, class Compare>
class PendingCalls {
  using Base = LatchedHeap<T, Compare>;
  using Edit = QueueEdit<T>;
  using Item = QueueItem<T>;

 public:
  PendingCalls(const Base& base, Arena& /*arena*/)
      : base_(base), own_(base.order()), frontier_(base.order()) {}

  void remember(Edit& edit) noexcept {
    if (!edit.item) return;
    if (edit.inserts) edit.item->pending = &edit.item;
    edit.previous = newest_;
    (newest_ == nullptr ? oldest_ : newest_->next) = &edit;
    newest_ = &edit;
  }

  void forget(Edit& edit) noexcept {
    if (!edit.item) return;
    newest_ = edit.previous;
    if (played_ != &edit) return;
    played_ = edit.previous;
    if (edit.inserts) {
      own_.undo_push(edit.place);
    } else if (edit.from_base) {
      --taken_;
    } else {
      own_.undo_pop(*edit.item, edit.place);
    }
  }

  // As LatchedHeap::inspect.
  template <class Look>
  auto inspect(Look look) const {
    if (newest_ == nullptr) return base_.inspect(look);
    while (played_ != newest_) play(played_ == nullptr ? *oldest_ : *played_->next);
    return base_.latched([&](const typename Base::Items& shared, std::uint64_t version) {
      if (version != version_) {
        // If all that has changed commutes with the edits, they still take the least items.
        newest_->author->claims.validate();
        sorted_.clear();
        version_ = version;
      }
      Item* theirs = least_not_taken(shared);
      Item* mine = own_.at(0);
      const bool mine_first = mine != nullptr && (theirs == nullptr || base_.order()(*mine, *theirs));
      const QueueItemPtr<T> none;
      const QueueItemPtr<T>& their_first = theirs == nullptr ? none : theirs->self;
      return look(mine_first ? *mine->pending : their_first,
                  shared.size() - std::min(taken_, shared.size()) + own_.size(), [&](const T& value) {
                    return (mine != nullptr && own_.holds(value, *mine)) ||
                           (theirs != nullptr && shared.holds(value, *theirs));
                  });
    });
  }

 private:
  void play(Edit& edit) const {
    edit.from_base = !edit.inserts && own_.at(0) != edit.item.get();
    if (edit.from_base) {
      ++taken_;
    } else {
      edit.place = edit.inserts ? own_.push(*edit.item) : own_.erase(0);
    }
    played_ = &edit;
  }

  // Walks the shared heap in order without changing it: the next item is a child of one already passed.
  Item* least_not_taken(const typename Base::Items& shared) const {
    if (taken_ == 0 || taken_ >= shared.size()) return shared.at(taken_);
    try {
      if (sorted_.empty()) {
        frontier_.clear();
        sorted_.push_back(shared.at(0));
      }
      while (sorted_.size() <= taken_) {
        const std::size_t left = 2 * sorted_.back()->position + 1;
        for (const std::size_t child : {left, left + 1}) {
          if (Item* item = shared.at(child)) frontier_.push(*item);
        }
        sorted_.push_back(frontier_.at(0));
        frontier_.erase(0);
      }
    } catch (...) {
      sorted_.clear();
      throw;
    }
    return sorted_[taken_];
  }

  const Base& base_;
  Edit* oldest_ = nullptr;
  Edit* newest_ = nullptr;
  mutable Edit* played_ = nullptr;  // the last edit that own_ and taken_ include
  mutable BinaryHeap<T, Compare> own_;
  mutable std::size_t taken_ = 0;
  mutable std::uint64_t version_ = 0;  // of the shared heap; the next two are good for that version only
  mutable std::vector<Item*> sorted_;
  mutable BinaryHeap<T, Compare> frontier_;
};

}  // namespace proust::PROUST_BUILD::detail
