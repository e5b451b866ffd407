#pragma once

#include "verifier/check/pair.hpp"
#include "verifier/smt/solver/solver.hpp"

namespace proust::synth {

/// Predicates `(< q n)` that fence in the values of the Int terms `quantities` for which a call of `method`
/// can fail to commute with another. The solver finds each n; the quantities are over the state and the
/// method's arguments, and one whose troublesome values have no bound gives none.
smt::Terms find_thresholds(const verify::Model& model, std::size_t method, const smt::Terms& quantities,
                           smt::Solver& solver, Deadline deadline);

}  // namespace proust::synth
