#pragma once

#include "proust/core/txn.hpp"

namespace proust::PROUST_BUILD {

// The whole state of a generated object, as a plain value that its constructor takes back. It includes the
// transaction's own updates, and conflicts with every other update of the object. O(entries + M).
template <class Generated>
[[nodiscard]] auto state_of(Txn& tx, const Generated& object) -> decltype(state_of_(tx, object)) {
  return state_of_(tx, object);
}

// The same for the object's `Sequential`.
template <class Sequential>
[[nodiscard]] auto state_of(const Sequential& object) -> decltype(state_of_(object)) {
  return state_of_(object);
}

}  // namespace proust::PROUST_BUILD
