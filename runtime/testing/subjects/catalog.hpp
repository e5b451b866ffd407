#pragma once

#include "testing/subjects/subject.hpp"

namespace proust::testing::PROUST_BUILD {

// Every bundled combination of object, container, policy and strategy. An instrumented build leaves out the
// adapters, whose own steps the scheduler cannot see.
const Variants& bundled_variants();

// Objects under unsound tables. A checker that passes these checks nothing.
const Variants& unsound_variants();

// One of those: an insertion leaves the location of its gap alone, so a range has phantoms.
Variant ordered_map_without_gaps();

}  // namespace proust::testing::PROUST_BUILD
