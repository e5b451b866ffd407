#include "synth/predicates/cells.hpp"

#include <algorithm>

#include "verifier/smt/solver/grounding.hpp"
#include "verifier/smt/solver/lowering.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {

std::optional<std::vector<Valuation>> possible_valuations(const smt::Terms& predicates, smt::Term context,
                                                          std::size_t limit, smt::Solver& solver,
                                                          Deadline deadline) {
  smt::TermStore& store = context.store();
  smt::Terms flags;
  for (std::size_t i = 0; i < predicates.size(); ++i)
    flags.push_back(store.variable(std::to_string(i), store.bool_sort(), "cell"));
  std::vector<Valuation> found;
  try {
    solver.start(
        smt::Grounding(smt::lower_arrays(context && all_equal(store, flags, predicates))).take_lemmas(),
        flags);
    for (smt::Status status = solver.check(deadline); status != smt::Status::Unsat;
         status = solver.check(deadline)) {
      if (status == smt::Status::Unknown || found.size() == limit) return std::nullopt;
      Valuation& valuation = found.emplace_back();
      smt::Terms differences;
      for (const smt::Value& value : solver.values(flags, deadline)) {
        differences.push_back(eq(flags[valuation.size()], store.boolean(!value.truth())));
        valuation.push_back(value.truth());
      }
      solver.add(disjunction(store, differences));
    }
  } catch (const smt::SolverFailure&) {
    return std::nullopt;
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace proust::synth
