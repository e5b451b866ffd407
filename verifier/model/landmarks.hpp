#pragma once

#include "verifier/model/executor.hpp"

// Instances at the values that a model names, which small random ones would miss.
namespace proust::verify {

/// The literals and declared constants of the method and the invariant, the largest first, each with
/// the numbers next to it.
Values constants_of(const Model& model, const Method& method, const smt::Interpretation& declared);

/// States, each with arguments for `args`: `start` and zeros, with `constant` in place of what has its sort
/// in one component or argument, or in all.
std::vector<std::pair<Values, Values>> instances_around(const Value& constant, const Values& start,
                                                        const Terms& args);

}  // namespace proust::verify
