#pragma once

#include <optional>
#include <stdexcept>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

[[noreturn, gnu::noinline]] inline void refuse_absent_key() {
  throw std::out_of_range("proust: at or modify was given a key that is not in the map");
}

template <class V>
PROUST_INLINE inline V value_of_key(std::optional<V>&& found) {
  if (!found) refuse_absent_key();
  return std::move(*found);
}

}  // namespace proust::PROUST_BUILD::detail
