#include "synth/space/thresholds.hpp"

#include <set>

#include "synth/predicates/invariants.hpp"
#include "verifier/model/frames.hpp"
#include "verifier/smt/solver/grounding.hpp"
#include "verifier/smt/solver/lowering.hpp"

namespace proust::synth {
namespace {

using smt::Term;

constexpr std::int64_t horizon = std::int64_t{1} << 32;
constexpr std::size_t max_listed_values = 6;

// The values that one quantity takes in the models of the solver's current query.
class ValueSet {
 public:
  ValueSet(Term quantity, smt::Solver& solver, std::size_t& flags, Deadline deadline)
      : quantity_(quantity), store_(quantity.store()), solver_(solver), flags_(flags), deadline_(deadline) {}

  // Each n such that just one of n-1 and n is in the set; of a large set, only the outer two.
  std::set<Integer> edges() {
    if (example(!between(-horizon, quantity_, horizon))) return {};
    std::set<Integer> values;
    Term unseen = store_.boolean(true);
    while (const std::optional<Integer> value = example(unseen)) {
      values.insert(*value);
      if (values.size() > max_listed_values)
        return {extreme(*values.begin(), -1), extreme(*values.rbegin(), 1) + 1};
      unseen = unseen && !eq(quantity_, store_.integer(*value));
    }
    std::set<Integer> found;
    for (const Integer& value : values) {
      if (!values.contains(value - 1)) found.insert(value);
      if (!values.contains(value + 1)) found.insert(value + 1);
    }
    return found;
  }

 private:
  std::optional<Integer> example(Term constraint) {
    const Term flag = store_.variable(std::to_string(flags_++), store_.bool_sort(), "threshold");
    solver_.add(implies(flag, constraint));
    if (solver_.check(deadline_, {flag}) != smt::Status::Sat) return std::nullopt;
    return solver_.values({quantity_}, deadline_).front().number();
  }

  // Gallops from a known member towards the end that `direction` points at.
  Integer extreme(Integer reached, std::int64_t direction) {
    for (Integer stride = 1; stride > 0;) {
      const Term target = store_.integer(reached + stride * direction);
      const std::optional<Integer> further =
          example(direction > 0 ? le(target, quantity_) : le(quantity_, target));
      reached = further.value_or(reached);
      stride = further ? stride * 2 : stride / 2;
    }
    return reached;
  }

  Term quantity_;
  smt::TermStore& store_;
  smt::Solver& solver_;
  std::size_t& flags_;
  Deadline deadline_;
};

}  // namespace

smt::Terms find_thresholds(const verify::Model& model, std::size_t method, const smt::Terms& quantities,
                           smt::Solver& solver, Deadline deadline) {
  constexpr Deadline::Seconds per_pair{2};
  smt::Terms thresholds;
  const verify::Independence independent(model);
  for (std::size_t other = 0; other < model.methods.size() && !quantities.empty(); ++other) {
    if (independent(other, method)) continue;
    const verify::Pair pair(model, other, method);
    const smt::Substitution to_second(model.methods[method].args, pair.second_args);
    // The sequential clause takes this call's footprint after the other call, so those values count too.
    const smt::Terms before = to_second(quantities);
    const smt::Terms after = smt::Substitution(model.state, pair.forward.middle)(before);
    const Term later = model.store->variable("later", model.store->bool_sort(), "threshold");
    smt::Terms probes;
    smt::Terms parts{pair.runs(), !pair.commute};
    for (std::size_t q = 0; q < quantities.size(); ++q) {
      probes.push_back(model.store->variable(std::to_string(q), model.store->int_sort(), "quantity"));
      parts.push_back(eq(probes.back(), ite(later, after[q], before[q])));
    }
    const Term clash = with_invariant_by_cells(model, conjunction(*model.store, parts));
    try {
      solver.start(smt::Grounding(smt::lower_arrays(clash)).take_lemmas(), probes);
      std::size_t flags = 0;
      for (std::size_t q = 0; q < quantities.size(); ++q) {
        for (const Integer& edge : ValueSet(probes[q], solver, flags, deadline.within(per_pair)).edges()) {
          smt::add_once(thresholds, lt(quantities[q], model.store->integer(edge)));
        }
      }
    } catch (const smt::SolverFailure&) {  // Thresholds only widen the search; it can do without these.
    }
  }
  return thresholds;
}

}  // namespace proust::synth
