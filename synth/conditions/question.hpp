#pragma once

#include "verifier/check/pair.hpp"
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

/// When do two calls commute? A condition C answers it if `runs` implies that C and `commute` agree.
struct Question {
  smt::Terms inputs;  ///< The state and the arguments.
  smt::Term runs;     ///< The state is valid, and any other variables hold the outcomes of the two orders.
  smt::Term commute;
  /// Flat formulas whose atoms are worth trying. The first is `commute`, with what outputs are known put in.
  smt::Terms sources;

  [[nodiscard]] bool only_about_inputs(smt::Term formula) const;
};

Question pose_question(const verify::Pair& pair, const Behaviour& first, const Behaviour& second);

/// Replaces the operators on which solvers may not terminate (strings, products, division by a variable) by
/// uninterpreted functions. Whatever is then valid was valid before.
smt::Terms without_hard_theories(const smt::Terms& terms);

}  // namespace proust::synth
