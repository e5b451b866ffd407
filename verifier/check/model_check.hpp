#pragma once

#include "verifier/check/obligation.hpp"
#include "verifier/model/model.hpp"
#include "verifier/smt/solver/pool.hpp"

namespace proust::verify {

/// What is left in doubt about a model that has no known fault.
struct ModelStatus {
  std::vector<std::string> assumptions;  ///< Not proved; a verdict of sound rests on them.
  std::vector<std::string> undecided;    ///< Checks that got no answer. With any, no table counts as sound.
  std::vector<Obligation> obligations;   ///< What was asked.
  /// Default observers that may tell apart two states that `same-state` equates. No table can use them.
  std::vector<std::string> unfit_observers;
  bool doubts_invariant = false;  ///< An undecided check is one that the invariant holds.

  void append(const ModelStatus& other);
};

struct MethodStatus : ModelStatus {
  std::optional<std::string> fault;  ///< A complete diagnostic, with a witness.
};

/// The invariant is satisfiable and holds initially, and `same-state` is an equivalence that the observers
/// respect. Throws InputError.
ModelStatus check_states(const Model& model, smt::Decider& decider, Deadline deadline);

/// The method is deterministic and total, keeps the invariant, respects `same-state`, and is undone by its
/// inverse if it has one.
MethodStatus check_method(const Model& model, std::size_t method, smt::Decider& decider, Deadline deadline);

}  // namespace proust::verify
