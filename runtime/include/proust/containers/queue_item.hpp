#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// An element of a priority queue. The model takes equivalent elements to be identical, but they may carry
// different payloads. The ticket makes every element distinct, so the model's order is the queue's exact
// order.
template <class T>
struct QueueItem {
  QueueItem(T element, std::uint64_t arrival) : value(std::move(element)), ticket(arrival) {}

  const T value;
  const std::uint64_t ticket;
  enum class Place : std::uint8_t {
    outside,
    inside,
    deleted
  } place = Place::outside;  // in a LazyDeletionHeap
};

template <class T>
using QueueItemPtr = std::shared_ptr<QueueItem<T>>;

template <class T, class Compare>
struct ItemOrder {
  [[nodiscard]] bool before(const T& a, std::uint64_t a_ticket, const T& b, std::uint64_t b_ticket) const {
    return a_ticket < b_ticket ? !compare(b, a) : compare(a, b);
  }

  bool operator()(const QueueItemPtr<T>& a, const QueueItemPtr<T>& b) const {
    return before(a->value, a->ticket, b->value, b->ticket);
  }

  [[no_unique_address]] Compare compare;
};

}  // namespace proust::PROUST_BUILD::detail
