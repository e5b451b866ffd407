// A key that shows a map not to be empty. Only its hash is kept, so the key may be of any type.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "proust/objects/keyed/fitting.hpp"
#include "proust/support/stripe_layout.hpp"
#include "proust/wrap/current_attempt.hpp"

namespace proust::PROUST_BUILD::detail {

struct Witness : KeyState<Unit, PlacedHash> {
  explicit operator bool() const noexcept { return present; }
};

// It passes over the keys that the attempt may have removed. Each search starts at the stripe where the last
// one ended, so one that drains the map goes round it once.
template <class Container>
Witness find_witness(const Container& map, CurrentAttempt attempt, std::atomic<std::uint32_t>& last_stripe) {
  const auto& stripes = map.stripes();
  const std::uint32_t count = map.size() == 0 ? 0 : stripes.layout().count();
  const std::uint32_t start = last_stripe.load(std::memory_order_relaxed);
  Witness best{{stripes.place(0), false}};
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint32_t index = (start + i) % count;
    const std::optional<std::size_t> hash = map.any_hash_in(index);
    if (!hash) continue;
    const PlacedHash placed = stripes.place(*hash);
    Location& location = stripes.at(placed).location;
    if (attempt.has_updated(location)) continue;
    best = {{placed, true}};
    if (index != start) last_stripe.store(index, std::memory_order_relaxed);
    if (!location.is_being_modified()) break;
  }
  return best;
}

}  // namespace proust::PROUST_BUILD::detail
