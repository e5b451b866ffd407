#pragma once

#include "synth/conditions/behaviour.hpp"
#include "verifier/check/pair.hpp"

namespace proust::synth {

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
