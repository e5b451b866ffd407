#pragma once

#include "verifier/check/checked_model.hpp"
#include "verifier/check/counterexample.hpp"

namespace proust::verify {

/// In order of severity: the verdict of a whole is the highest of its parts.
enum class Verdict { sound, undecided, unsound };

constexpr std::string_view to_string(Verdict verdict) {
  return verdict == Verdict::sound ? "sound" : verdict == Verdict::unsound ? "unsound" : "undecided";
}

struct ClauseResult {
  Verdict verdict = Verdict::undecided;
  std::string reason{};  ///< Why it is undecided.
  /// Null if there is none. Not held in place, since a model can have very many pairs.
  std::shared_ptr<const Counterexample> counterexample{};
  bool overruled = false;  ///< The solver proved the clause, but a small instance breaks it.
  /// The solvers, or "evaluation" for a small instance. Empty if the clause is undecided, or holds by its
  /// form.
  std::string_view decided_by{};
};

struct PairResult {
  std::size_t first = 0;
  std::size_t second = 0;
  std::array<ClauseResult, all_clauses.size()> clauses{};

  ClauseResult& operator[](Clause clause) { return clauses[static_cast<std::size_t>(clause)]; }
  const ClauseResult& operator[](Clause clause) const { return clauses[static_cast<std::size_t>(clause)]; }
  [[nodiscard]] Verdict verdict(Guarantee guarantee) const;
};

struct TableResult {
  std::vector<PairResult> pairs;  ///< Every ordered pair, row by row.
  ModelStatus footprints;  ///< Whether they respect `same-state`; if that is undecided, so is the table.
  smt::Versions solver_versions;
  /// The clauses are about `CheckedModel::as_written`, and so rest on its checks.
  bool as_written = false;
  bool model_in_doubt = false;  ///< A check that the clauses rest on is undecided.

  /// Never sound while a check of the model is undecided.
  [[nodiscard]] Verdict verdict(Guarantee guarantee) const;
  [[nodiscard]] Verdict verdict_if_model_is_right(Guarantee guarantee) const;
};

/// Checks every clause for every ordered pair of methods, with the solver and then on small instances. Throws
/// SolverDisagreement, with the pair named, and InputError if a footprint does not respect `same-state`.
/// A table that needs a dropped invariant to give `guarantee` is undecided; it is unsound only if it fails
/// with the invariant too.
TableResult check_table(const CheckedModel& model, const Table& table, smt::Pool& pool, Deadline deadline,
                        Guarantee guarantee = Guarantee::transactional);

/// Adds a counterexample to the first failed clause of each pair, or of the `most` pairs that fail worst.
/// A clause whose only witness evaluation refutes becomes undecided.
void explain_failures(const Model& model, const Table& table, TableResult& result, smt::Pool& pool,
                      Deadline deadline, std::size_t most = SIZE_MAX);

}  // namespace proust::verify
