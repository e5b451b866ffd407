#pragma once

#include "synth/emit/program/normal.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/smt/solver/decider.hpp"

// Turns relations into functions. All of these throw NotComputable if they cannot, and SolverFailure.
namespace proust::synth {

struct Prover {
  /// Throws NotComputable with `otherwise` unless `formula` always holds.
  void expect(smt::Term formula, const std::string& otherwise) const;
  /// Whether the solver finds that it does.
  [[nodiscard]] bool shows(smt::Term formula) const;

  smt::Decider* decider;  ///< Without one, only `shows` may be called, and it finds nothing.
  Deadline deadline;
};

/// Over the state and the arguments.
struct Outputs {
  smt::Terms next;
  smt::Terms results;
};

/// Terms that are proved to satisfy the method's relation in every valid state. One may be a Form::choice,
/// and is then proved right if there is anything to choose.
Outputs solve_method(const verify::Model& model, const verify::Method& method, Normalizer& normal,
                     const Prover& prover);

/// For each component, a value over the constants. They are proved to satisfy `initial` and the invariant.
smt::Terms solve_initial(const verify::Model& model, Normalizer& normal, const Prover& prover);

}  // namespace proust::synth
