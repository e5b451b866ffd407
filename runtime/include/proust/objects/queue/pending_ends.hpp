// The edits of a first-in, first-out queue, and the shadow that a lazy one keeps of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/containers/fifo.hpp"
#include "proust/objects/loans.hpp"
#include "proust/support/arena_vector.hpp"

namespace proust::PROUST_BUILD::detail {

// An item that lasts as long as the attempt. Those that it has pushed form a list.
template <class T>
struct Parcel {
  typename Fifo<T>::Item item;
  Parcel* next = nullptr;
};

// A run of pushes.
template <class T>
struct Push {
  PROUST_INLINE void apply(Fifo<T>& queue) const { queue.push(count, items()); }
  void undo(Fifo<T>& queue) const noexcept {
    auto next = items();
    for (std::size_t i = 0; i != count; ++i) queue.undo_push(next());
  }

  [[nodiscard]] auto items() const noexcept {
    return [parcel = first]() mutable -> auto& { return std::exchange(parcel, parcel->next)->item; };
  }

  Parcel<T>* first;
  std::size_t count;  // 0 if the queue was full
  Position position = 0;
  std::uint64_t scope = 0;
  Parcel<T>* previous = nullptr;
};

template <class T>
struct Pop {
  PROUST_INLINE void apply(Fifo<T>& queue) {
    if (!takes) return;
    queue.pop(removed, arena);
    if (lender != nullptr) lender->recall(author);
  }
  void undo(Fifo<T>& queue) noexcept { queue.undo_pop(removed); }

  bool takes;  // false if the queue was empty
  Position position;
  QueueLenders* lender;  // if others may have borrowed the element
  CurrentAttempt author;
  Arena& arena = author.arena();
  typename Fifo<T>::Removed removed{};
};

// The shared queue followed by the items that the attempt has pushed, less as many as it has popped.
template <class T>
class PendingEnds {
  using Item = typename Fifo<T>::Item;

 public:
  PendingEnds(const Fifo<T>& base, Arena& arena) : base_(base), index_(arena) {}

  void remember(Push<T>& push) noexcept {
    push.previous = last_;
    open_ = push.count == 0 ? nullptr : &push;
    append(push);
  }
  void forget(const Push<T>& push) noexcept {
    last_ = push.previous;
    open_ = nullptr;
    for (pushes_ -= push.count; index_.size() > pushes_;) index_.pop_back();
  }

  // A run is published at once, so its cache lines change hands once.
  bool absorb(const Push<T>& later) noexcept {
    if (open_ == nullptr || open_->scope != later.scope) return false;
    open_->count += later.count;
    append(later);
    return true;
  }

  // It ends the run: a push that passed it would show others a state whose locations the commit may not hold.
  void remember(const Pop<T>& pop) noexcept {
    open_ = nullptr;
    if (pop.takes) relied_on_.head = pop.position - pops_++;
  }
  void forget(const Pop<T>& pop) noexcept {
    if (pop.takes) --pops_;
  }

  // As Fifo::front; look() gets a third argument, which says whether the attempt has pushed the item itself.
  template <class Look>
  PROUST_INLINE auto front(bool exact, Look look, Position from, typename Fifo<T>::Cursor* cursor) const {
    const auto with_edits = [&](Ends shared, const Item* item) PROUST_INLINE {
      const Position beyond = std::max(shared.head + pops_, from) - shared.tail;
      const bool own = item == nullptr && beyond < pushes_;
      return look(shifted(shared), own ? &pushed(beyond) : item, own);
    };
    return base_.front(exact || pushes_ > 0, with_edits, from, cursor == nullptr ? &cursor_ : cursor, pops_);
  }

  // As Fifo::back.
  PROUST_INLINE Ends back(bool exact) const { return shifted(base_.back(exact || pops_ > 0, pushes_)); }

  // Whether someone else has moved an end that the edits move too.
  bool take_base_change() noexcept { return std::exchange(base_changed_, false); }

 private:
  PROUST_INLINE void append(const Push<T>& push) noexcept {
    if (push.count == 0) return;
    relied_on_.tail = push.position - pushes_++;
    (last_ == nullptr ? first_ : last_->next) = push.first;
    last_ = push.first;
  }

  [[gnu::noinline]] const Item& pushed(std::size_t i) const {
    while (index_.size() <= i)
      index_.push_back(index_.size() == 0 ? first_ : index_[index_.size() - 1]->next);
    return index_[i]->item;
  }

  PROUST_INLINE Ends shifted(Ends shared) const noexcept {
    if (pops_ > 0) base_changed_ |= std::exchange(relied_on_.head, shared.head) != shared.head;
    if (pushes_ > 0) base_changed_ |= std::exchange(relied_on_.tail, shared.tail) != shared.tail;
    return {shared.head + pops_, shared.tail + pushes_};
  }

  const Fifo<T>& base_;
  std::size_t pops_ = 0;
  std::size_t pushes_ = 0;
  Parcel<T>* first_ = nullptr;
  Parcel<T>* last_ = nullptr;
  Push<T>* open_ = nullptr;
  mutable ArenaVector<const Parcel<T>*> index_;  // of the first parcels, once a look has come to them
  mutable Ends relied_on_{};
  mutable bool base_changed_ = false;
  mutable typename Fifo<T>::Cursor cursor_;
};

}  // namespace proust::PROUST_BUILD::detail
