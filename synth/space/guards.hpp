#pragma once

#include "synth/space/space.hpp"

namespace proust::synth {

/// Fills in the predicates and guards of `space` from `candidates`, the most promising first, leaving out
/// what is constant or repeats an earlier one wherever `context` holds. The first `own` are the method's own
/// conditions.
void choose_guards(MethodSpace& space, Terms candidates, std::size_t own, Term context, smt::Solver& solver,
                   Deadline deadline);

}  // namespace proust::synth
