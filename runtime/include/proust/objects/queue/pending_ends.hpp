// The edits of a first-in, first-out queue, and the shadow that a lazy one keeps of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "proust/containers/fifo.hpp"
#include "proust/objects/loans.hpp"
#include "proust/support/arena_vector.hpp"

namespace proust::PROUST_BUILD::detail {

template <class T>
struct Push {
  void apply(Fifo<T>& queue) const {
    if (item != nullptr) queue.push(*item);
  }
  void undo(Fifo<T>& queue) const noexcept {
    if (item != nullptr) queue.undo_push(*item);
  }

  typename Fifo<T>::Item* item;  // lasts as long as the attempt; null if the queue was full
  Position position;
};

template <class T>
struct Pop {
  void apply(Fifo<T>& queue) noexcept {
    if (!takes) return;
    queue.pop(removed);
    if (lender != nullptr) lender->recall(author);
  }
  void undo(Fifo<T>& queue) noexcept { queue.undo_pop(removed); }

  bool takes;  // false if the queue was empty
  Position position;
  QueueLenders* lender;  // if others may have borrowed the element
  CurrentAttempt author;
  typename Fifo<T>::Removed removed{};
};

// The shared queue followed by the items that the attempt has pushed, less as many as it has popped.
template <class T>
class PendingEnds {
  using Item = typename Fifo<T>::Item;

 public:
  PendingEnds(const Fifo<T>& base, Arena& arena) : base_(base), pushed_(arena) {}

  void remember(const Push<T>& push) {
    if (push.item == nullptr) return;
    relied_on_.tail = push.position - pushed_.size();
    pushed_.push_back(push.item);
  }
  void forget(const Push<T>& push) noexcept {
    if (push.item != nullptr) pushed_.pop_back();
  }

  void remember(const Pop<T>& pop) noexcept {
    if (pop.takes) relied_on_.head = pop.position - pops_++;
  }
  void forget(const Pop<T>& pop) noexcept {
    if (pop.takes) --pops_;
  }

  // As Fifo::front; look() gets a third argument, which says whether the attempt has pushed the item itself.
  template <class Look>
  PROUST_INLINE auto front(bool exact, Look look, Position from, typename Fifo<T>::Cursor* cursor) const {
    const auto with_edits = [&](Ends shared, const Item* item) {
      const Position beyond = std::max(shared.head + pops_, from) - shared.tail;
      const bool own = item == nullptr && beyond < pushed_.size();
      return look(shifted(shared), own ? pushed_[beyond] : item, own);
    };
    return base_.front(exact || pushed_.size() > 0, with_edits, from, cursor == nullptr ? &cursor_ : cursor,
                       pops_);
  }

  // As Fifo::back.
  PROUST_INLINE Ends back(bool exact) const {
    return shifted(base_.back(exact || pops_ > 0, pushed_.size()));
  }

  // Whether someone else has moved an end that the edits move too.
  bool take_base_change() noexcept { return std::exchange(base_changed_, false); }

 private:
  PROUST_INLINE Ends shifted(Ends shared) const noexcept {
    if (pops_ > 0) base_changed_ |= std::exchange(relied_on_.head, shared.head) != shared.head;
    if (pushed_.size() > 0) base_changed_ |= std::exchange(relied_on_.tail, shared.tail) != shared.tail;
    return {shared.head + pops_, shared.tail + pushed_.size()};
  }

  const Fifo<T>& base_;
  std::size_t pops_ = 0;
  ArenaVector<const Item*> pushed_;
  mutable Ends relied_on_{};
  mutable bool base_changed_ = false;
  mutable typename Fifo<T>::Cursor cursor_;
};

}  // namespace proust::PROUST_BUILD::detail
