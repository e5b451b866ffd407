#pragma once

#include <optional>

#include "verifier/smt/solver/solver.hpp"

namespace proust::synth {

/// A truth value for each predicate of some list.
using Valuation = std::vector<bool>;

/// Every valuation of `predicates` that some model of `context` gives, sorted; it may include more where the
/// context has quantifiers. Nothing if there are more than `limit`, or the solver fails.
std::optional<std::vector<Valuation>> possible_valuations(const smt::Terms& predicates, smt::Term context,
                                                          std::size_t limit, smt::Solver& solver,
                                                          Deadline deadline);

}  // namespace proust::synth
