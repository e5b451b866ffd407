#pragma once

#include "verifier/model/model.hpp"
#include "verifier/solver/pool.hpp"

namespace proust::verify {

/// What is left in doubt about a model that has no known fault.
struct ModelStatus {
  std::vector<std::string> assumptions;  ///< Not proved; a verdict of sound rests on them.
  std::vector<std::string> undecided;    ///< Checks that got no answer. With any, no table counts as sound.
};

/// Checks that proofs about the model mean something. Throws InputError if they would not.
ModelStatus check_model(const Model& model, smt::Pool& pool, Deadline deadline);

}  // namespace proust::verify
