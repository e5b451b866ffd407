#pragma once

#include "verifier/workload/workload.hpp"

namespace proust::synth {

/// Some methods of a model and the components that they use, as a model of their own over the same terms.
struct Part {
  verify::Model model;
  std::vector<std::size_t> methods;  ///< Positions in the whole model, in order.
  std::vector<std::size_t> components;
  double share = 1;  ///< Of the workload's calls.
};

Part whole_of(const verify::Model& model);

/// Groups of methods such that none changes what another group uses, the busiest first. Tables for them are
/// together a table for the model. Groups that change nothing need none, and are left out.
std::vector<Part> independent_parts(const verify::Model& model, const verify::Workload& workload);

}  // namespace proust::synth
