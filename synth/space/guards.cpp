#include "synth/space/guards.hpp"

#include <algorithm>
#include <set>

#include "verifier/smt/solver/grounding.hpp"
#include "verifier/smt/solver/lowering.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

constexpr std::size_t max_candidates = 24;

// One example, as the values of all candidates, for each way in which the kept ones can turn out together.
// Under quantifiers there may be some more. Throws SolverFailure.
class Cells {
 public:
  Cells(const Terms& candidates, Term context, smt::Solver& solver, Deadline deadline)
      : solver_(solver), deadline_(deadline) {
    smt::TermStore& store = context.store();
    for (std::size_t i = 0; i < candidates.size(); ++i)
      flags_.push_back(store.variable(std::to_string(i), store.bool_sort(), "cell"));
    solver.start(
        smt::Grounding(smt::lower_arrays(context && all_equal(store, flags_, candidates))).take_lemmas(),
        flags_);
    look_for({});
  }

  // Keeps the candidate unless it is constant, or the same as a kept one or its negation.
  bool keep(std::size_t candidate) {
    // NOLINTNEXTLINE(modernize-loop-convert): the loop adds examples.
    for (std::size_t cell = 0, known = examples_.size(); cell < known; ++cell) {
      const auto as_in_cell = [&](std::size_t c) { return examples_[cell][c] ? flags_[c] : !flags_[c]; };
      Terms wanted{!as_in_cell(candidate)};
      std::ranges::transform(kept_, std::back_inserter(wanted), as_in_cell);
      look_for(wanted);
    }
    const auto goes_with = [&](auto other) {
      return std::ranges::all_of(examples_, [&](const Valuation& example) {
        return (example[candidate] == other(example)) == (examples_[0][candidate] == other(examples_[0]));
      });
    };
    const auto repeats = [&](std::size_t c) {
      return goes_with([c](const Valuation& example) { return example[c]; });
    };
    if (goes_with([](const Valuation&) { return true; }) || std::ranges::any_of(kept_, repeats)) return false;
    kept_.push_back(candidate);
    return true;
  }

  [[nodiscard]] const std::vector<std::size_t>& kept() const { return kept_; }

  // The cells in which the literals hold, whose predicates are positions in `kept`.
  [[nodiscard]] std::vector<bool> extent(const std::vector<Guard::Literal>& literals) const {
    std::vector<bool> cells;
    cells.reserve(examples_.size());
    for (const Valuation& example : examples_) {
      cells.push_back(std::ranges::all_of(literals, [&](Guard::Literal literal) {
        return example[kept_[literal.predicate]] == literal.truth;
      }));
    }
    return cells;
  }

 private:
  void look_for(const Terms& wanted) {
    const smt::Status status = solver_.check(deadline_, wanted);
    if (status == smt::Status::Unknown) throw smt::SolverFailure("answered unknown");
    if (status == smt::Status::Unsat) return;
    Valuation& example = examples_.emplace_back();
    for (const smt::Value& value : solver_.values(flags_, deadline_)) example.push_back(value.truth());
  }

  smt::Solver& solver_;
  Deadline deadline_;
  Terms flags_;
  std::vector<std::size_t> kept_;
  std::vector<Valuation> examples_;
};

void add_guards(MethodSpace& space, const Terms& candidates, std::size_t own, Cells cells) {
  constexpr std::size_t most = MethodSpace::max_predicates;
  for (std::size_t c = 0; c < candidates.size() && cells.kept().size() < (c < own ? most + 1 : most); ++c)
    cells.keep(c);
  space.lacks_conditions = space.lacks_conditions || cells.kept().size() > most;
  for (const std::size_t c : std::span(cells.kept()).first(std::min(most, cells.kept().size())))
    space.predicates.push_back(candidates[c]);

  // Two guards are equivalent if they hold in the same cells.
  std::set<std::vector<bool>> seen{cells.extent({}), std::vector(cells.extent({}).size(), false)};
  const auto add = [&](const std::vector<Guard::Literal>& literals) {
    if (!seen.insert(cells.extent(literals)).second) return;
    Terms parts;
    for (const auto [predicate, truth] : literals)
      parts.push_back(truth ? space.predicates[predicate] : !space.predicates[predicate]);
    space.guards.push_back({conjunction(parts[0].store(), parts), literals});
  };
  for (std::size_t p = 0; p < space.predicates.size(); ++p) {
    for (const bool truth : {true, false}) add({{p, truth}});
  }
  for (std::size_t second = 0; second < space.predicates.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      for (const unsigned signs : {3U, 2U, 1U, 0U})
        add({{first, (signs & 2U) != 0}, {second, (signs & 1U) != 0}});
    }
  }
}

}  // namespace

bool Guard::holds(const Valuation& valuation) const {
  return std::ranges::all_of(
      literals, [&valuation](Literal literal) { return valuation[literal.predicate] == literal.truth; });
}

void choose_guards(MethodSpace& space, Terms candidates, std::size_t own, Term context, smt::Solver& solver,
                   Deadline deadline) {
  constexpr Deadline::Seconds per_try{3};
  for (std::size_t count = std::min(candidates.size(), max_candidates); count > 0; count = count * 2 / 3) {
    candidates.resize(count);
    space.lacks_conditions = count < own;
    try {
      return add_guards(space, candidates, own, Cells(candidates, context, solver, deadline.within(per_try)));
    } catch (const smt::SolverFailure&) {  // One of the last candidates may be what the solver stalls on.
    }
  }
  space.lacks_conditions = own > 0;
}

}  // namespace proust::synth
