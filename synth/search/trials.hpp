#pragma once

#include "synth/search/critic.hpp"

namespace proust::synth {

/// Lessons that need no solver, no two alike: from the pairs of `demand` that do not commute, and from
/// running the model on so few keys that calls often meet.
std::vector<Lesson> run_trials(const verify::Model& model, const Space& space, const verify::Sample& sample,
                               const Demand& demand, verify::Guarantee guarantee);

}  // namespace proust::synth
