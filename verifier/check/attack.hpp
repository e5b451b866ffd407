#pragma once

#include <functional>

#include "verifier/check/counterexample.hpp"

namespace proust::verify {

/// One clause for one ordered pair of methods.
struct Claim {
  std::size_t first = 0;
  std::size_t second = 0;
  Clause clause = Clause::same_state;

  friend auto operator<=>(const Claim&, const Claim&) = default;  // NOLINT(modernize-use-nullptr)
};

/// Looks for counterexamples to the `wanted` claims without a solver: it runs the model on small states and
/// arguments, with declared sorts of 1, 2 and 3 elements, and evaluates the clauses from their definitions.
/// It tries the same instances on every run, in a number proportional to `effort`.
std::map<Claim, Counterexample> attack_table(const Model& model, const Table& table,
                                             const std::function<bool(const Claim&)>& wanted,
                                             std::size_t effort, Deadline deadline);

}  // namespace proust::verify
