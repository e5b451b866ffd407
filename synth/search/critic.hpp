#pragma once

#include "synth/search/blur.hpp"
#include "synth/search/demand.hpp"
#include "synth/search/design.hpp"
#include "verifier/check/pair.hpp"
#include "verifier/model/frames.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

/// A counterexample, reduced to what it demands of every table.
struct Lesson {
  verify::Clause clause = verify::Clause::same_state;
  View first;
  View second;
  View second_after_first;
  std::string story;  ///< The state and the calls, for people.
};

std::string story_of(const verify::Model& model, verify::Clause clause, const smt::Values& state,
                     const verify::Call& first, const verify::Call& second);

/// The verifier's side of the loop. It remembers what it has proved, since most rows outlive a round.
///
/// Like the encoding, it takes every key to have a location to itself, which spares the solver all arithmetic
/// on stripes. Folding keys onto fewer locations keeps a sound table sound.
class Critic {
 public:
  struct Findings {
    std::vector<Lesson> lessons;
    /// Pairs of methods that were not proved, and yet gave no counterexample to learn from.
    std::vector<std::pair<std::size_t, std::size_t>> doubts;
    bool exact = true;  ///< No lesson comes from a weakened formula, and so may be needless.
    std::size_t queries = 0;

    [[nodiscard]] bool sound() const { return lessons.empty() && doubts.empty(); }
  };

  Critic(const verify::Model& model, const Space& space, verify::Guarantee guarantee, smt::Pool& pool);

  Findings examine(const Design& design, Deadline deadline);

 private:
  struct Case {
    std::optional<verify::Pair> pair{};
    smt::TermSet proved{};
  };

  std::vector<std::pair<verify::Clause, Term>> violations(std::size_t first, std::size_t second,
                                                          const Design& design);
  void examine_case(std::size_t number, const Design& design, Findings& findings, smt::Decider& decider,
                    Deadline deadline);
  smt::Answer decide(Term violation, std::size_t& stalls, Findings& findings, smt::Decider& decider,
                     Deadline deadline) const;
  [[nodiscard]] Lesson lesson_from(const verify::Pair& pair, verify::Clause clause,
                                   const smt::Interpretation& witness) const;

  const verify::Model& model_;
  const Space& space_;
  verify::Guarantee guarantee_;
  smt::Pool& pool_;
  Blur blur_;
  verify::Independence independent_;
  std::vector<std::vector<std::size_t>> changed_;  // The components, by method.
  std::vector<Case> cases_;
  std::array<std::size_t, verify::Sample::lanes> stalls_{};  // By lane, so that no thread's speed matters.
};

}  // namespace proust::synth
