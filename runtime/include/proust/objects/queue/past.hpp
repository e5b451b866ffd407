// What a Queue saves for a snapshot: where its ends were, and the elements that have since left.
#pragma once

#include <cstddef>
#include <deque>
#include <mutex>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/objects/element_traits.hpp"
#include "proust/objects/queue/pending_ends.hpp"
#include "proust/support/function_ref.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

template <class T>
class FifoPast {
  using Item = typename Fifo<T>::Item;

 public:
  explicit FifoPast(const Fifo<T>& queue) : ends_(queue.back(/*exact=*/true)) {}

  [[nodiscard]] std::size_t size() const noexcept { return ends_.tail - ends_.head; }

  static void keep(const Fifo<T>& /*queue*/, const Push<T>& /*push*/) noexcept {}

  // A pop that was taken back has saved its element already.
  void keep(const Fifo<T>& queue, const Pop<T>& pop) {
    if (!pop.takes) return;
    const std::lock_guard lock(latch_);
    if (left_.size() == size()) return;
    queue.front(/*exact=*/false, [&](Ends now, const Item* item) {
      if (item != nullptr && now.head == ends_.head + left_.size()) left_.push_back(copy_of(*item));
    });
  }

  // Calls visit(T&&) for the elements from the front, while it returns true.
  void walk(const Fifo<T>& queue, const Moment& moment, FunctionRef<bool(T&&)> visit) const {
    typename Fifo<T>::Cursor cursor;
    for (Position position = ends_.head; position != ends_.tail; ++position) {
      std::optional<T> element;
      const auto copy = [&](Ends now, const Item* item) {
        if (item != nullptr && now.head <= position) element.emplace(copy_of(*item));
      };
      hooks::step();
      queue.front(/*exact=*/false, copy, position, &cursor);
      moment.expect_intact();
      if (!element) {
        const std::lock_guard lock(latch_);
        if constexpr (copyable<T>) element.emplace(left_[position - ends_.head]);
      }
      if (!visit(std::move(*element))) return;
    }
  }

 private:
  static T copy_of(const Item& item) {
    if constexpr (copyable<T>) return item.value();
    __builtin_unreachable();  // Queue has refused the call, and one error is enough
  }

  Ends ends_;
  mutable Latch latch_;
  std::deque<T> left_;
};

template <class T>
struct PastOf<Fifo<T>, PendingEnds<T>> : std::type_identity<FifoPast<T>> {};

}  // namespace proust::PROUST_BUILD::detail
