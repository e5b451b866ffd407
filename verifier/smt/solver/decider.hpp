#pragma once

#include <optional>

#include "verifier/smt/eval/evaluate.hpp"
#include "verifier/smt/solver/solver.hpp"

namespace proust::smt {

/// Two solvers gave opposite answers. One of them has a bug, and no result of this run can be trusted.
class SolverDisagreement : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Query {
  enum class Want { Status, Witness, SmallWitness };

  Term formula;
  Want want = Want::Status;
  Terms focus{};   ///< The variables that a small witness keeps small. They need not occur in the formula.
  Terms named{};   ///< Variables of declared sorts, whose values in the witness are to be called...
  Values names{};  ///< ...these.
};

struct Answer {
  Status status = Status::Unknown;
  std::optional<Interpretation>
      witness{};          ///< After Sat, if one was wanted and the solver's model was readable.
  bool replayed = false;  ///< The formula was evaluated under the witness, and is true.
  std::string reason{};   ///< Why the status is Unknown.
  bool timed_out = false;
  bool solver_failed = false;  ///< It crashed, ran out of memory or refused the query.
  bool refuted = false;        ///< It said sat, with a model under which the formula is false.
};

/// Each solver's version, by its name.
using Versions = std::map<std::string, std::string>;

/// Decides formulas with one solver, or with several that must agree. One thread at a time.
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
  Versions versions(Deadline deadline);

 private:
  std::vector<Solver> solvers_;
};

/// `formula` as a file that the stock `z3` and `cvc5` programs accept.
std::string standalone_query(Term formula);

}  // namespace proust::smt
