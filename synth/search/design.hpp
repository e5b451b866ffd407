#pragma once

#include "synth/search/cost.hpp"
#include "synth/space/layout.hpp"

namespace proust::synth {

/// A choice of rows, with what it costs.
struct Design {
  Layout layout;
  std::vector<Candidate> rows;
  Cost cost{};
};

}  // namespace proust::synth
