#pragma once

#include "verifier/model/outputs.hpp"
#include "verifier/smt/solver/decider.hpp"
#include "verifier/smt/term/dependence.hpp"

namespace proust::verify {

using smt::Value;
using smt::Values;

struct Call {
  std::size_t method = 0;
  Values args;
};

struct Outcome {
  Values state;
  Values results;
};

/// Runs a model's methods on concrete values. One thread at a time.
///
/// Outputs come from the relation's own equations, or from a short search, and the relation is then evaluated
/// on them. A relation that defeats both goes to the solver, which is about a thousand times slower.
class Executor {
 public:
  /// `constants` interprets the model's declared constants and functions.
  Executor(const Model& model, smt::Interpretation constants, smt::Decider& decider, Deadline deadline);
  /// One that never asks a solver: what evaluation cannot settle stays unknown.
  explicit Executor(const Model& model);

  void set_constants(smt::Interpretation constants) { values_ = std::move(constants); }

  struct Attempt {
    smt::Status status = smt::Status::Unknown;  ///< Unsat if the relation allows no outcome.
    std::optional<Outcome> outcome{};
    bool confirmed = false;  ///< The relation was evaluated on the outcome; it is not only the solver's word.
  };

  Attempt attempt(const Values& state, const Call& call);
  /// Nothing if the relation allows no outcome, or none could be found in time.
  std::optional<Outcome> run(const Values& state, const Call& call);
  /// Values of terms over the state, the call's arguments and, if given, its results. Throws NotEvaluable.
  Values evaluate(const Terms& terms, const Values& state, const Call& call, const Values& results = {});
  /// By the model's `same-state`; nothing if that cannot be decided.
  std::optional<bool> same(const Values& a, const Values& b);
  /// The truth of `formula` with `values` for its `variables`; nothing if that cannot be decided.
  std::optional<bool> holds(Term formula, const Terms& variables, const Values& values);

  [[nodiscard]] std::size_t solver_calls() const { return solver_calls_; }
  /// The work done so far, the solver's included, in the steps of Evaluator::effort.
  [[nodiscard]] std::size_t effort() const;

 private:
  struct Plan {
    std::vector<OutputRule> rules;
    std::vector<Terms> checks;  // For each rule, the parts of the relation that it makes evaluable.
    std::vector<std::size_t> changed;
  };

  const Plan& plan_for(std::size_t method);
  bool assign(const Plan& plan, std::size_t rule, const Terms& inputs, std::size_t& budget);
  [[nodiscard]] Values candidates(smt::Sort sort, const Terms& sources) const;
  Value array_by_cells(smt::Sort sort, std::span<const Term> levels, Term cell, const Terms& sources);
  smt::Answer solve(Term formula, const Terms& inputs, const Terms& outputs);

  const Model& model_;
  smt::Interpretation values_;
  smt::Decider* decider_ = nullptr;
  Deadline deadline_ = Deadline::never();
  smt::Evaluator evaluator_;
  std::vector<std::optional<Plan>> plans_;
  std::unordered_map<Term, std::unordered_map<Term, smt::Dependence>> dependences_;  // By cell and key.
  std::size_t solver_calls_ = 0;
};

}  // namespace proust::verify
