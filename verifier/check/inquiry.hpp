#pragma once

#include <functional>

#include "verifier/check/model_check.hpp"

namespace proust::verify {

/// A claim about a model, and how to tell the user that it is false.
struct Requirement {
  /// One line of a witness: "label: x = 1, y = 2", or a call if `method` is set.
  struct Line {
    std::string label;
    Terms variables;
    std::string method{};
  };

  Obligation obligation;
  std::size_t at = 0;  ///< The place to blame.
  std::string complaint;
  std::vector<Line> witness;
  /// More to say after the complaint, given the witness.
  std::function<std::string(const smt::Interpretation&)> detail = nullptr;
  /// Lines to put after the witness.
  std::function<std::string()> advice = nullptr;
};

/// Puts a model's checks to a solver, and keeps what they leave in doubt.
class Inquiry {
 public:
  Inquiry(const Model& of, smt::Decider& with, Deadline by) : model(of), decider(with), deadline(by) {}

  /// Throws InputError, with a small witness, if the requirement fails.
  void require(const Requirement& requirement);
  /// The same for a step of the proof that the invariant always holds.
  void require_of_invariant(const Requirement& requirement);
  /// Throws InputError if the formula is unsatisfiable.
  void require_satisfiable(const Obligation& obligation, std::size_t at, const std::string& complaint);
  /// Throws InputError: the complaint, then the lines with the values of `witness`.
  [[noreturn]] void fail(const Requirement& requirement, const smt::Interpretation& witness) const;

  /// Decides a formula in a share of the time that is left, so that one hard check cannot starve the rest.
  smt::Answer ask(Term formula, const Terms& focus, Deadline::Seconds limit = Deadline::Seconds::max(),
                  Deadline::Seconds standby_time = Deadline::Seconds::max());
  void leave_undecided(const Obligation& obligation, const std::string& reason);

  const Model& model;
  smt::Decider& decider;
  Deadline deadline;
  ModelStatus status;
};

}  // namespace proust::verify
