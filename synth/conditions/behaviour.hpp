#pragma once

#include "verifier/model/model.hpp"
#include "verifier/smt/solver/decider.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

/// What has been established about one method before its pairs are looked at.
struct Behaviour {
  /// A term for each component of Model::next and each result, or that variable itself where none is known.
  smt::Terms outputs;
  bool functional = false;           ///< Proved: the relation says exactly that the outputs are those terms.
  std::optional<std::string> fault;  ///< A complete diagnostic, if the method is not deterministic and total.
  std::vector<std::string> doubts;   ///< Checks that were only tested, or got no answer.
};

Behaviour study_method(const verify::Model& model, std::size_t method, smt::Decider& decider,
                       Deadline deadline);

}  // namespace proust::synth
