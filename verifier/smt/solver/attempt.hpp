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
  /// The most that a standby solver gets if the others give up early.
  Deadline::Seconds standby_time = Deadline::Seconds::max();
};

struct Answer {
  Status status = Status::Unknown;
  /// After Sat, if one was wanted and the solver's model was readable.
  std::optional<Interpretation> witness{};
  bool replayed = false;  ///< The formula was evaluated under the witness, and is true.
  std::string reason{};   ///< Why the status is Unknown.
  bool timed_out = false;
  bool solver_failed = false;     ///< It crashed, ran out of memory or refused the query.
  bool refuted = false;           ///< It said sat, with a model under which the formula is false.
  std::string_view decided_by{};  ///< Such as "z3". Empty if no solver was needed, or none could tell.
};

/// Grounds the query, searches for a small witness, and last shows the solver its quantifiers.
Answer attempt(Solver& solver, const Query& query, Deadline deadline);
/// The same without the last resort. Nothing if that does not settle the query.
std::optional<Answer> attempt_grounded(Solver& solver, const Query& query, Deadline deadline);
/// One quick try at a proof, with no search for a witness.
bool refutes(Solver& solver, Term formula, Deadline deadline);

}  // namespace proust::smt
