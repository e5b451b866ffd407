// A key that shows a map not to be empty. Only its hash is kept, so the key may be of any type.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "proust/core/claims.hpp"
#include "proust/objects/keyed/fitting.hpp"
#include "proust/support/stripe_layout.hpp"

namespace proust::PROUST_BUILD::detail {

struct Witness : KeyState<Unit, PlacedHash> {
  explicit operator bool() const noexcept { return present; }
};

// It passes over the keys that the attempt may have removed, and may miss the few keys of a huge map.
template <class Container>
Witness find_witness(const Container& map, const Claims& claims) {
  constexpr std::uint32_t most_stripes = 4096;
  const auto& stripes = map.stripes();
  const std::uint32_t count = map.size() == 0 ? 0 : std::min(stripes.layout().count(), most_stripes);
  Witness best{{stripes.place(0), false}};
  for (std::uint32_t i = 0; i < count; ++i) {
    std::optional<std::size_t> hash;
    const auto take_first = [&](const auto& key, const auto& /*value*/) {
      if (!hash) hash = spread(map.hash_function()(key));
    };
    stripes[i].for_each(take_first);
    if (!hash) continue;
    const PlacedHash placed = stripes.place(*hash);
    Location& location = stripes.at(placed).location;
    const Access* own = claims.accesses().find(&location);
    if (own != nullptr && own->updating != Sides::none) continue;
    best = {{placed, true}};
    if (!location.is_being_modified()) break;
  }
  return best;
}

}  // namespace proust::PROUST_BUILD::detail
