#pragma once

#include <memory>

#include "synth/space/row.hpp"
#include "verifier/base/error.hpp"
#include "verifier/check/checked_model.hpp"
#include "verifier/smt/solver/decider.hpp"

// A model as straight-line code over cells: no relations, and no arrays as values.
namespace proust::synth {

/// A scalar of the state, or all entries of an array. A record that holds arrays is split into its fields.
/// In a Program, reading a cell is an application of `read` to the keys, which are never records.
struct StatePart {
  std::string name;
  const smt::Function* read = nullptr;
  std::size_t keys = 0;
  /// What each cell holds in a new object, over the constants. Null if that depends on the key: `read` then
  /// takes it as one more operand.
  Term first{};
};

/// Where `guard` holds, the cell that `cell` reads gets `value`.
/// All three are over the state before the call.
struct Assignment {
  Term guard;
  Term cell;
  Term value;
};

struct Routine {
  Terms results;
  std::vector<Assignment> assignments;
};

class Cells;

class Program {
 public:
  /// Proves that the program does what the model says. Throws InputError with the method and the construct if
  /// there is no such program, and SolverFailure.
  Program(const verify::CheckedModel& model, smt::Decider& decider, Deadline deadline);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  /// The rows, with their terms over cells. Throws InputError.
  std::vector<Row> lower(const std::vector<Row>& rows);

  [[nodiscard]] const verify::CheckedModel& checked() const { return checked_; }
  [[nodiscard]] const verify::Model& model() const { return model_; }
  [[nodiscard]] const std::vector<StatePart>& parts() const;
  [[nodiscard]] const Routine& routine(std::size_t method) const { return routines_[method]; }
  /// The declared constants, and what the model asserts of them.
  [[nodiscard]] const Terms& constants() const { return constants_; }
  [[nodiscard]] Term requirement() const { return requirement_; }

 private:
  verify::CheckedModel checked_;
  const verify::Model& model_;
  Terms constants_;
  Term requirement_;
  std::unique_ptr<Cells> cells_;
  std::vector<Routine> routines_;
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
