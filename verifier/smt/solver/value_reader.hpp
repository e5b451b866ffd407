#pragma once

#include "verifier/smt/eval/value.hpp"

namespace proust::smt {

/// Reads a solver's answer to `(get-value (terms))`; see Solver::values. Throws SolverFailure.
Values read_values(const std::string& answer, const Terms& terms, const Values& known);

}  // namespace proust::smt
