#pragma once

#include <chrono>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#include "proust/core/horizon.hpp"
#include "proust/support/machine.hpp"
#include "proust/support/shared.hpp"

namespace proust::PROUST_BUILD::detail {

// When an element was inserted. The model takes equivalent elements to be identical, but they may carry
// different payloads. The ticket makes every element distinct, so the model's order is the queue's exact
// order.
struct Ticket {
  // Waits for the clock to move on, so that any call that follows this one gets a later ticket.
  static Ticket draw(Author thread) noexcept {
    const auto now = std::chrono::steady_clock::now();
    while (std::chrono::steady_clock::now() == now) relax();
    return {now.time_since_epoch().count(), thread};
  }

  auto operator<=>(const Ticket&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm

  std::int64_t time = 0;
  Author author = system_author;
};

// For elements whose ties nothing can tell apart.
struct NoTicket {
  static NoTicket draw(Author /*thread*/) noexcept { return {}; }
};

// An element of a priority queue. Moving one never throws: an element whose own moves may is put in a box.
template <class T, class Arrival>
class QueueItem {
  static constexpr bool in_place =
      std::is_nothrow_move_constructible_v<T> && std::is_nothrow_move_assignable_v<T>;

 public:
  QueueItem(T&& element, Arrival arrival) : held_(hold(std::move(element))), ticket_(arrival) {}

  [[nodiscard]] const T& value() const noexcept {
    if constexpr (in_place) {
      return held_;
    } else {
      return *held_;
    }
  }

  [[nodiscard]] const Arrival& ticket() const noexcept { return ticket_; }

  // Runs no code of the user's, and works also once either has been moved from.
  [[nodiscard]] bool same_as(const QueueItem& other) const noexcept {
    if constexpr (std::is_same_v<Arrival, Ticket>) {
      return ticket_ == other.ticket_;
    } else {
      return held_ == other.held_;
    }
  }

 private:
  static auto hold(T&& element) {
    if constexpr (in_place) {
      return std::move(element);
    } else {
      return std::make_unique<T>(std::move(element));
    }
  }

  std::conditional_t<in_place, T, std::unique_ptr<T>> held_;
  [[no_unique_address]] Arrival ticket_;
};

// What a look at a heap is handed, besides ways to search it and to list its items.
template <class Item>
struct HeapTop {
  const Item* least;  // null if it is empty
  std::size_t size;
  bool pending = false;  // the least item is one that the attempt has yet to commit
};

template <class T, class Compare, class Arrival>
struct ItemOrder {
  using Item = QueueItem<T, Arrival>;

  [[nodiscard]] bool before(const T& a, const Arrival& a_ticket, const T& b, const Arrival& b_ticket) const {
    if constexpr (std::is_same_v<Arrival, Ticket>) {
      if (a_ticket < b_ticket) return !compare(b, a);
    }
    return static_cast<bool>(compare(a, b));
  }

  bool operator()(const Item& a, const Item& b) const {
    return before(a.value(), a.ticket(), b.value(), b.ticket());
  }
  bool operator()(const Item* a, const Item* b) const { return (*this)(*a, *b); }
  bool operator()(const Shared<const Item>& a, const Shared<const Item>& b) const { return (*this)(*a, *b); }

  static const Item& item_of(const Item& item) noexcept { return item; }
  static const Item& item_of(const Item* item) noexcept { return *item; }
  static const Item& item_of(const Shared<const Item>& item) noexcept { return *item; }

  [[no_unique_address]] Compare compare;
};

}  // namespace proust::PROUST_BUILD::detail
