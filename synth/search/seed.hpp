#pragma once

#include "synth/search/design.hpp"

namespace proust::synth {

/// The table that the methods' own reads and writes give, in at most `locations` locations: one for each
/// scalar component, and stripes for each array. Each region is kept to the methods that use its components.
/// It is neither proved nor priced. With `fine`, a range within a row has stripes of its own.
Design seed_of(const Space& space, std::int64_t locations, bool fine = false);

}  // namespace proust::synth
