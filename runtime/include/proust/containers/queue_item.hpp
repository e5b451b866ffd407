#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/support/shared.hpp"

namespace proust::PROUST_BUILD::detail {

// An element of a priority queue. The model takes equivalent elements to be identical, but they may carry
// different payloads. The ticket makes every element distinct, so the model's order is the queue's exact
// order.
template <class T>
struct QueueItem {
  QueueItem(T element, std::uint64_t arrival) : value(std::move(element)), ticket(arrival) {}

  const T value;
  const std::uint64_t ticket;
  Shared<QueueItem> self;  // while it is in a LatchedHeap, whose latch guards these two
  std::size_t position = 0;
  const Shared<QueueItem>* pending = nullptr;  // its insert's pointer to it, for that attempt alone
};

template <class T>
using QueueItemPtr = Shared<QueueItem<T>>;

template <class T, class Compare>
struct ItemOrder {
  [[nodiscard]] bool before(const T& a, std::uint64_t a_ticket, const T& b, std::uint64_t b_ticket) const {
    return a_ticket < b_ticket ? !compare(b, a) : compare(a, b);
  }

  bool operator()(const QueueItem<T>& a, const QueueItem<T>& b) const {
    return before(a.value, a.ticket, b.value, b.ticket);
  }
  bool operator()(const QueueItemPtr<T>& a, const QueueItemPtr<T>& b) const { return (*this)(*a, *b); }

  [[no_unique_address]] Compare compare;
};

}  // namespace proust::PROUST_BUILD::detail
