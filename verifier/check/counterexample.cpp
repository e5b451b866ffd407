#include "verifier/check/counterexample.hpp"

#include "verifier/term/build.hpp"

namespace proust::verify {

std::optional<Counterexample> find_counterexample(const Pair& pair, const Table& table, Clause clause,
                                                  smt::Decider& decider, Deadline deadline) {
  const smt::Answer answer = decider.decide(
      {pair.violation(table, clause) && pair.others_run, smt::Query::Want::SmallWitness, pair.inputs()},
      deadline);
  if (!answer.witness) return std::nullopt;
  const smt::Interpretation& witness = *answer.witness;
  const auto order = [&witness](const Pair::Order& symbolic) {
    return Counterexample::Order{evaluate(symbolic.middle, witness), evaluate(symbolic.end, witness),
                                 evaluate(symbolic.first_results, witness),
                                 evaluate(symbolic.second_results, witness)};
  };
  try {
    return Counterexample{evaluate(pair.state, witness),
                          {pair.first, evaluate(pair.first_args, witness)},
                          {pair.second, evaluate(pair.second_args, witness)},
                          order(pair.forward),
                          order(pair.backward),
                          pair.first_footprint(table).evaluate(witness),
                          pair.second_footprint(table).evaluate(witness),
                          pair.second_footprint_after_first(table).evaluate(witness),
                          witness,
                          answer.replayed};
  } catch (const smt::NotEvaluable&) {
    return std::nullopt;
  }
}

}  // namespace proust::verify
