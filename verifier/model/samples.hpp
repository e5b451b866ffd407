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

}  // namespace proust::verify
