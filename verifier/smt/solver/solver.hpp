#pragma once

#include <memory>
#include <utility>

#include "verifier/smt/eval/value.hpp"
#include "verifier/smt/solver/process.hpp"
#include "verifier/smt/term/print.hpp"

namespace proust::smt {

enum class Backend {
  Z3,
  Cvc5,
  StandbyCvc5,  ///< In a list of solvers: cvc5 if it is installed, for what the others leave undecided.
};
enum class Status { Sat, Unsat, Unknown };

std::string_view to_string(Backend backend);
bool is_installed(Backend backend);
/// What starts the solver, to read SMT-LIB from its standard input. Throws InputError if it is not installed.
std::vector<std::string> command_for(Backend backend);

constexpr std::string_view to_string(Status status) {
  return status == Status::Sat ? "sat" : status == Status::Unsat ? "unsat" : "undecided";
}

class OutOfEffort : public SolverFailure {
 public:
  OutOfEffort() : SolverFailure("gave up") {}
};

/// One long-lived solver process, spoken to in SMT-LIB. One thread at a time.
/// Every call that waits for the solver may throw SolverFailure; the next `start` then gets a new process.
class Solver {
 public:
  /// A query in a `Fresh` process gets the preprocessing that solvers leave out when they work incrementally.
  enum class Start { Shared, Fresh };

  /// While it lives, a check that Z3 cannot answer in `effort` of its own steps throws OutOfEffort, whatever
  /// the speed of the machine. cvc5 takes such a limit only for a whole process, so it gets none.
  class EffortLimit {
   public:
    EffortLimit(Solver& solver, std::size_t effort)
        : solver_(solver), before_(std::exchange(solver.effort_, effort)) {}
    EffortLimit(const EffortLimit&) = delete;
    EffortLimit& operator=(const EffortLimit&) = delete;
    ~EffortLimit() { solver_.effort_ = before_; }

   private:
    Solver& solver_;
    std::size_t before_;
  };

  /// Throws InputError if the solver is not installed. The process starts with the first query.
  explicit Solver(Backend backend);

  /// Drops the previous query and begins with `formula`. Later terms may use only the sorts in it and in
  /// `vocabulary`, and `values` only the symbols declared before the last `check`.
  void start(Term formula, const Terms& vocabulary = {}, Start mode = Start::Shared);
  void declare(const Terms& terms);
  void add(Term formula);
  /// `assumptions` are Bool variables or their negations.
  Status check(Deadline deadline, const Terms& assumptions = {});

  /// After Sat. Elements of declared sorts are numbered in order of appearance, except that the first terms
  /// get the `known` values.
  Values values(const Terms& terms, Deadline deadline, const Values& known = {});

  /// Such as "4.8.12"; "unknown" if the solver does not say in time.
  const std::string& version(Deadline deadline);
  [[nodiscard]] Backend backend() const { return backend_; }

 private:
  Value with_exact_strings(Term term, const Value& value, Deadline deadline);
  std::string send(const std::string& command, Deadline deadline);

  Backend backend_;
  std::vector<std::string> command_;
  std::unique_ptr<Process> process_;
  QueryWriter writer_;
  std::string pending_;
  std::string version_;
  std::size_t effort_ = 0;  // 0 is no limit.
  bool reusable_ = false;
};

}  // namespace proust::smt
