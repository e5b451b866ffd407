#pragma once

#include "synth/space/layout.hpp"

namespace proust::synth {

/// The layouts to search that have `fixed` fixed locations, simplest first. The key regions share the rest of
/// the locations evenly.
std::vector<Layout> layouts_with(const Space& space, std::size_t fixed, std::int64_t locations);

/// `layout` as it is, without each of its regions, and with each region that could be added.
std::vector<Layout> layouts_near(const Space& space, Layout layout, std::int64_t locations);

}  // namespace proust::synth
