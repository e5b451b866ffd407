#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include "proust/core/txn.hpp"
#include "proust/objects/rejected.hpp"

namespace proust::PROUST_BUILD::detail {

// A queue whose members first check that its types can serve them.
template <class Queue, class T, class Compare, class Hash>
class CheckedQueue : public Queue {
 public:
  using Queue::Queue;

  void insert(Txn& tx, T value) {
    if constexpr (flaw<Use::find>() != Flaw::none) {
      reject<flaw<Use::find>()>();
    } else {
      Queue::insert(tx, std::move(value));
    }
  }

  [[nodiscard]] std::optional<T> min(Txn& tx) const {
    if constexpr (flaw<Use::copy_value>() != Flaw::none) {
      reject<flaw<Use::copy_value>()>();
    } else {
      return Queue::min(tx);
    }
  }

  std::optional<T> remove_min(Txn& tx) {
    if constexpr (flaw<Use::copy_value>() != Flaw::none) {
      reject<flaw<Use::copy_value>()>();
    } else {
      return Queue::remove_min(tx);
    }
  }

  [[nodiscard]] bool contains(Txn& tx, const T& value) const {
    if constexpr (flaw<Use::find>() != Flaw::none) {
      reject<flaw<Use::find>()>();
    } else {
      return Queue::contains(tx, value);
    }
  }

  [[nodiscard]] std::size_t size(Txn& tx) const {
    if constexpr (flaw<Use::find>() != Flaw::none) {
      reject<flaw<Use::find>()>();
    } else {
      return Queue::size(tx);
    }
  }

 private:
  template <Use use>
  static consteval Flaw flaw() {
    return queue_flaw<T, Compare, Hash, use>();
  }
};

}  // namespace proust::PROUST_BUILD::detail
