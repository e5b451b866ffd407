#include "verifier/check/counterexample.hpp"

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr std::int64_t locations_in_a_short_list = 4096;

void list_footprints(Counterexample& example, const Pair& pair, Table table) {
  if (!AccessLister(pair.first_footprint(table)).is_quick() ||
      !AccessLister(pair.second_footprint(table)).is_quick()) {
    table.locations = example.listed_locations = locations_in_a_short_list;
  }
  example.first_footprint = pair.first_footprint(table).evaluate(example.witness);
  example.second_footprint = pair.second_footprint(table).evaluate(example.witness);
  example.second_footprint_after_first = pair.second_footprint_after_first(table).evaluate(example.witness);
}

// Whether the calls do run as shown and the listed footprints do break the clause. It shares nothing with the
// encoding of footprints that the solver was given. Nothing if evaluation cannot tell.
std::optional<bool> replay(const Counterexample& example, const Pair& pair, Clause clause,
                           Executor& executor) {
  if (example.listed_locations > 0) return std::nullopt;
  const bool before = conflict(example.first_footprint, example.second_footprint);
  const bool after = conflict(example.first_footprint, example.second_footprint_after_first);
  const bool moves = example.second_footprint != example.second_footprint_after_first;
  if (clause == Clause::stable ? !moves || (before && after) : clause == Clause::same_state ? before : after)
    return false;
  const Term claim = clause == Clause::stable ? pair.runs() : pair.runs() && !pair.commute;
  const Terms variables = smt::variables(claim);
  return executor.holds(claim, variables, evaluate(variables, example.witness));
}

}  // namespace

std::optional<Counterexample> to_counterexample(const Pair& pair, const Table& table, Clause clause,
                                                const smt::Answer& answer, Executor& executor) {
  const smt::Interpretation& witness = answer.witness.value();
  const Terms constants = constants_in(pair.violation(table, clause) && pair.others_run);
  executor.set_constants(witness);
  const auto order = [&witness](const Pair::Order& symbolic) {
    return Counterexample::Order{evaluate(symbolic.middle, witness), evaluate(symbolic.end, witness),
                                 evaluate(symbolic.first_results, witness),
                                 evaluate(symbolic.second_results, witness)};
  };
  try {
    Counterexample example;
    example.state = evaluate(pair.state, witness);
    example.first = {pair.first, evaluate(pair.first_args, witness)};
    example.second = {pair.second, evaluate(pair.second_args, witness)};
    example.forward = order(pair.forward);
    example.backward = order(pair.backward);
    example.witness = witness;
    example.constants = given_values(constants, witness);
    list_footprints(example, pair, table);
    const std::optional<bool> confirmed = replay(example, pair, clause, executor);
    if (confirmed == false) return std::nullopt;
    example.replayed = confirmed.value_or(answer.replayed);
    return example;
  } catch (const smt::NotEvaluable&) {
    return std::nullopt;
  }
}

smt::Answer find_small_witness(const Pair& pair, const Table& table, Clause clause, smt::Decider& decider,
                               Deadline deadline) {
  const Term formula = pair.violation(table, clause) && pair.others_run;
  return decider.decide(
      {formula, smt::Query::Want::SmallWitness, smt::concat(pair.inputs(), constants_in(formula))}, deadline);
}

}  // namespace proust::verify
