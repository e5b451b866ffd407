#pragma once

#include <memory>

#include "synth/emit/program/outline.hpp"
#include "synth/emit/program/totals.hpp"
#include "synth/space/row.hpp"
#include "verifier/base/error.hpp"
#include "verifier/check/checked_model.hpp"
#include "verifier/smt/solver/decider.hpp"

// A model as code over cells: no relations, and no arrays as values.
namespace proust::synth {

struct Routine {
  Terms fits;  ///< If one of these is false, the call overflows.
  Terms results;
  std::vector<Assignment> assignments;
};

/// One conjunct of the invariant.
struct Check {
  Term wanted;
  Term test;           ///< Follows from it.
  bool whole = false;  ///< Whether the two are the same.
};

class Program {
 public:
  /// Proves that the program does what the model says. Throws InputError with the method and the construct if
  /// there is no such program, and SolverFailure.
  Program(const verify::CheckedModel& model, smt::Decider& decider, Deadline deadline);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  /// The rows, with their terms over cells. Throws InputError.
  std::vector<Row> lower(const std::vector<Row>& rows);

  [[nodiscard]] const verify::CheckedModel& checked() const { return checked_; }
  [[nodiscard]] const verify::Model& model() const { return model_; }
  [[nodiscard]] const std::vector<StatePart>& parts() const { return lower_->cells.parts(); }
  [[nodiscard]] const std::vector<Total>& totals() const { return totals_; }
  [[nodiscard]] bool wide_ints() const { return lower_->widths.wide_ints(); }
  /// Of the components, and then of the layers. Those of the layers must be restored first.
  [[nodiscard]] const std::vector<Outline>& outlines() const { return outlines_; }
  [[nodiscard]] std::size_t layer_count() const { return lower_->cells.layers().size(); }
  [[nodiscard]] const std::vector<Check>& checks() const { return checks_; }
  [[nodiscard]] const Routine& routine(std::size_t method) const { return routines_[method]; }
  /// The components of a new object, over the constants.
  [[nodiscard]] const Terms& first() const { return first_; }
  /// The declared constants, and what the model asserts of them.
  [[nodiscard]] const Terms& constants() const { return constants_; }
  [[nodiscard]] Term requirement() const { return requirement_; }

 private:
  void lower_all(const std::vector<Outputs>& outputs, Term axioms);

  verify::CheckedModel checked_;
  const verify::Model& model_;
  Terms constants_;
  Terms first_;
  Term requirement_;
  Prover prover_;
  Forms forms_;
  Normalizer normal_{forms_};
  std::unique_ptr<Lowering> lower_;
  std::vector<Routine> routines_;
  std::vector<Total> totals_;
  std::vector<Outline> outlines_;
  std::vector<Check> checks_;
};

/// A model has no Program, or that has no C++ form.
class NoProgram : public InputError {
 public:
  NoProgram(const std::string& diagnostic, std::string cause)
      : InputError(diagnostic), reason(std::move(cause)) {}

  std::string reason;  ///< Without the place and the advice.
};

/// Throws NoProgram. `what` is a method, or another part of the model.
[[noreturn]] void refuse_program(const verify::Model& model, std::size_t at, const std::string& what,
                                 std::string_view why);

}  // namespace proust::synth
