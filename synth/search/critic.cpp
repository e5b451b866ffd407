#include "synth/search/critic.hpp"

#include <fmt/core.h>

#include "verifier/report/describe.hpp"

namespace proust::synth {

using verify::Clause;

Critic::Critic(const verify::Model& model, const Space& space, verify::Guarantee guarantee, smt::Pool& pool)
    : model_(model), space_(space), guarantee_(guarantee), pool_(pool) {
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    for (std::size_t n = 0; n < model.methods.size(); ++n) cases_.push_back({verify::Pair(model, m, n)});
  }
}

Lesson Critic::lesson_from(const verify::Pair& pair, Clause clause,
                           const smt::Interpretation& witness) const {
  const auto view = [&](std::size_t method, const Terms& state, const Terms& args) {
    const Terms terms = smt::Substitution(model_.state, state)
                            .bind(model_.methods[method].args, args)(view_terms(space_.methods[method]));
    return view_from(space_, method, evaluate(terms, witness));
  };
  const std::string first = describe(model_, verify::Call{pair.first, evaluate(pair.first_args, witness)});
  const std::string second = describe(model_, verify::Call{pair.second, evaluate(pair.second_args, witness)});
  return {clause, view(pair.first, pair.state, pair.first_args),
          view(pair.second, pair.state, pair.second_args),
          view(pair.second, pair.forward.middle, pair.second_args),
          fmt::format(fmt::runtime(clause == Clause::stable ? "at {0}, {1} moves the footprint of {2} ({3})"
                                                            : "at {0}, {1} and {2} do not commute ({3})"),
                      verify::describe(model_.state, evaluate(pair.state, witness)), first, second,
                      to_string(clause))};
}

void Critic::examine_case(Case& subject, const verify::Table& table, Findings& findings,
                          smt::Decider& decider, Deadline deadline) const {
  constexpr Deadline::Seconds per_query{6};
  const verify::Pair& pair = subject.pair;
  smt::TermSet asked;
  for (const Clause clause : verify::all_clauses) {
    // The same-state clause is symmetric, so the mirrored pair covers it.
    if (!includes(guarantee_, clause) || (clause == Clause::same_state && pair.first > pair.second)) continue;
    const Term violation = pair.violation(table, clause);
    if (subject.proved.contains(violation) || !asked.insert(violation).second) continue;
    // Asked only for the status, the decider has more ways to a proof.
    smt::Answer answer = decider.decide({violation}, deadline.within(per_query));
    if (answer.status == smt::Status::Sat && !answer.witness) {
      answer = decider.decide({violation, smt::Query::Want::Witness}, deadline.within(per_query));
    }
    if (answer.status == smt::Status::Unsat) {
      subject.proved.insert(violation);
      continue;
    }
    try {
      if (answer.witness) {
        findings.lessons.push_back(lesson_from(pair, clause, *answer.witness));
        continue;
      }
    } catch (const smt::NotEvaluable&) {  // Then it teaches no more than a missing witness.
    }
    findings.doubts.emplace_back(pair.first, pair.second);
    return;
  }
}

Critic::Findings Critic::examine(const verify::Table& table, Deadline deadline) {
  std::vector<Findings> by_case(cases_.size());
  pool_.for_each(cases_.size(), [&](std::size_t c, smt::Decider& decider) {
    if (deadline.passed()) throw smt::SolverTimeout();
    examine_case(cases_[c], table, by_case[c], decider, deadline);
  });
  Findings all;
  for (const Findings& findings : by_case) {
    all.lessons.insert(all.lessons.end(), findings.lessons.begin(), findings.lessons.end());
    all.doubts.insert(all.doubts.end(), findings.doubts.begin(), findings.doubts.end());
  }
  return all;
}

}  // namespace proust::synth
