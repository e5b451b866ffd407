#pragma once

#include "synth/conditions/learner.hpp"
#include "synth/conditions/question.hpp"
#include "verifier/model/samples.hpp"

namespace proust::synth {

/// How far a search for a condition got.
struct Finding {
  smt::Term formula;       ///< Proved to imply that the calls commute.
  bool complete = false;   ///< Proved to follow from that as well.
  std::string obstacle{};  ///< Why it is not complete.

  /// Whether `other`, if it proved complete, would be the better answer.
  [[nodiscard]] bool could_yield_to(smt::Term other) const;
};

/// Learns a condition from examples, and asks the solver for an example against it until there is none.
/// Evaluation is far cheaper than a solver, so most examples come from changing earlier ones at random.
class Refinement {
 public:
  /// Proofs are about `question` and `predicates`. Findings are written with `shown` for the predicates.
  Refinement(const verify::Model& model, const Question& question, const smt::Terms& predicates,
             const smt::Terms& shown, smt::Decider& decider);

  /// Replaces `best` if it finds better. It keeps to the first `preferred` predicates while those can tell
  /// the examples apart. The examples stay for the next call.
  void improve(Finding& best, std::size_t preferred, Deadline deadline);

 private:
  enum class Outcome { proved, refuted, stuck };

  Outcome challenge(smt::Term violation, bool commutes, Deadline deadline);
  bool record(const Valuation& valuation, bool commutes);
  void explore(std::size_t tries, Deadline deadline);
  void mutate(smt::Interpretation& instance);

  const Question& question_;
  const smt::Terms& predicates_;
  const smt::Terms& shown_;
  Examples examples_;
  smt::Decider& decider_;
  verify::Samples samples_;
  smt::Evaluator evaluator_;
  bool evaluable_;
  std::array<std::vector<smt::Interpretation>, 2> instances_;  // That showed something new, by outcome.
  smt::Term ambiguous_;  // The valuations that were seen with both outcomes.
  std::string obstacle_;
};

}  // namespace proust::synth
