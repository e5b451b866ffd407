#pragma once

#include "verifier/smt/solver/abstraction.hpp"
#include "verifier/smt/solver/attempt.hpp"

namespace proust::smt {

/// Each solver's version, by its name.
using Versions = std::map<std::string, std::string>;

/// Decides formulas with one solver, or with several that must agree. What they leave undecided goes to a
/// standby solver, if there is one. One thread at a time.
///
/// Easier formulas come first, each with a fixed effort. If one is unsatisfiable, so is the query; its
/// witness counts only if it satisfies the query too.
///
/// A quantified formula is first grounded, which proves most unsatisfiable ones, and then searched for a
/// small witness. Only if both fail does the solver see the quantifiers, since there it is slow to find
/// models. A witness that evaluation refutes is never returned.
class Decider {
 public:
  explicit Decider(const std::vector<Backend>& backends);

  /// Returns by `deadline`. Throws only SolverDisagreement: a failing solver gives Unknown.
  Answer decide(const Query& query, Deadline deadline);
  Status status(Term formula, Deadline deadline) { return decide({formula}, deadline).status; }
  /// The first solver, for a series of related checks. The next `decide` ends that series.
  Solver& solver() { return solvers_.front(); }
  /// The standby solver is among them once it has decided something.
  Versions versions(Deadline deadline);
  [[nodiscard]] bool standby_helped() const { return standby_helped_; }

 private:
  Answer ask(Solver& solver, const Query& query, Deadline deadline);
  Answer ask_all(const Query& query, Deadline deadline);
  Answer ask_in_relay(Solver& standby, const Query& query, Deadline deadline);

  std::vector<Solver> solvers_;
  std::optional<Solver> standby_;
  bool standby_helped_ = false;
  SimplerSorts simpler_sorts_;
};

/// `formula` as a file that the stock `z3` and `cvc5` programs accept.
std::string standalone_query(Term formula);

}  // namespace proust::smt
