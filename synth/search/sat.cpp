#include "synth/search/sat.hpp"

#include <algorithm>
#include <cadical.hpp>
#include <limits>

namespace proust::synth {
namespace {

constexpr std::size_t steps_per_conflict = 1500;
constexpr std::size_t steps_per_assignment = 4;
constexpr int satisfiable = 10;
constexpr int unsatisfiable = 20;

int dimacs(Literal literal) {
  const int variable = static_cast<int>(literal.variable()) + 1;
  return literal.code % 2 == 0 ? variable : -variable;
}

}  // namespace

// Not every version tells its statistics, but each tells of the clause that it learns from a conflict.
struct Sat::Library final : CaDiCaL::Learner {
  bool learning(int /*size*/) override {
    effort += steps_per_conflict;
    return false;
  }
  void learn(int /*literal*/) override {}

  std::size_t effort = 0;
  CaDiCaL::Solver solver;
};

Sat::Sat(const Formula& formula) : library_(std::make_unique<Library>()), variables_(formula.variables) {
  CaDiCaL::Solver& solver = library_->solver;
  // What is made for one long run would not pay back, and most rows are not chosen, so false is tried first.
  solver.configure("plain");
  for (const char* option : {"lucky", "stabilize", "walk", "rephase", "chrono", "profile", "phase"})
    solver.set(option, 0);
  solver.set("reverse", 1);  // The choices of rows are the earliest variables, and decide the others.
  solver.set("quiet", 1);
  solver.connect_learner(library_.get());
  for (const Literals& clause : formula.clauses) add(clause);
}

Sat::~Sat() = default;

std::size_t Sat::effort() const { return library_->effort; }

void Sat::add(const Literals& clause) {
  for (const Literal literal : clause) library_->solver.add(dimacs(literal));
  library_->solver.add(0);
  library_->effort += clause.size();
}

Sat::Status Sat::solve(const Literals& assumptions, std::size_t effort) {
  CaDiCaL::Solver& solver = library_->solver;
  for (const Literal literal : assumptions) solver.assume(dimacs(literal));
  const std::size_t conflicts = effort / steps_per_conflict + 1;
  solver.limit("conflicts",
               static_cast<int>(std::min<std::size_t>(conflicts, std::numeric_limits<int>::max())));
  const int answer = solver.solve();
  library_->effort += steps_per_assignment * (assumptions.size() + variables_);
  core_.clear();
  if (answer == unsatisfiable) {
    for (std::size_t position = 0; position < assumptions.size(); ++position) {
      if (solver.failed(dimacs(assumptions[position]))) core_.push_back(position);
    }
    return Status::unsat;
  }
  if (answer != satisfiable) return Status::unknown;
  solution_.assign(std::size_t{2} * variables_, false);
  const int mentioned = solver.vars();
  for (Literal literal; literal.variable() < variables_; literal.code += 2) {
    const bool truth = dimacs(literal) <= mentioned && solver.val(dimacs(literal)) > 0;
    solution_[(truth ? literal : !literal).code] = true;
  }
  return Status::sat;
}

}  // namespace proust::synth
