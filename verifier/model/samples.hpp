#pragma once

#include <random>

#include "verifier/model/executor.hpp"

namespace proust::verify {

/// Draws small values: numbers near zero or next to the model's own literals, and arrays with few keys.
/// The sequence is the same on every run.
class Samples {
 public:
  explicit Samples(const Model& model);

  /// One value for each variable.
  Values draw(const Terms& variables);
  /// A number below `count`.
  std::size_t below(std::size_t count) { return random_() % count; }

 private:
  Value draw(smt::Sort sort, std::size_t depth);

  std::mt19937 random_;
  Values literals_;
};

// Instances at the values that a model names, which small random ones would miss.

/// The literals and declared constants of the method and the invariant, the largest first, each with
/// the numbers next to it.
Values constants_of(const Model& model, const Method& method, const smt::Interpretation& declared);

/// States, each with arguments for `args`: `start` and zeros, with `constant` in place of what has its sort
/// in one component or argument, or in all.
std::vector<std::pair<Values, Values>> instances_around(const Value& constant, const Values& start,
                                                        const Terms& args);

}  // namespace proust::verify
