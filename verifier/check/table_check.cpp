#include "verifier/check/table_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "verifier/base/error.hpp"
#include "verifier/check/attack.hpp"
#include "verifier/check/table_hygiene.hpp"
#include "verifier/model/frames.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::verify {
namespace {

// Every query gets a short try before any gets a long one, so that a hard pair cannot hide others' faults.
constexpr Deadline::Seconds first_try{4};

// Decides the clauses that are still open. True if more time might settle one.
bool check_pair(const Pair& pair, const Table& table, PairResult& result, smt::Decider& decider,
                Deadline deadline, Deadline::Seconds per_query) {
  std::unordered_map<Term, smt::Answer> answers;  // Clauses coincide where the table ignores the state.
  const auto decide = [&](Term violation) -> const smt::Answer& {
    if (!answers.contains(violation))
      answers.emplace(violation, decider.decide({violation}, deadline.within(per_query)));
    return answers.at(violation);
  };
  bool timed_out = false;
  for (const Clause clause : all_clauses) {
    if (result[clause].verdict != Verdict::undecided) continue;
    const smt::Answer& answer = decide(pair.violation(table, clause));
    if (answer.status == smt::Status::Unsat) result[clause].verdict = Verdict::sound;
    if (answer.status == smt::Status::Sat) result[clause].verdict = Verdict::unsound;
    result[clause].reason = answer.reason;
    result[clause].decided_by = answer.decided_by;
    timed_out = timed_out || answer.timed_out;
  }
  return timed_out;
}

template <class Work>
void naming_the_pair(const Model& model, const PairResult& pair, Work work) {
  try {
    work();
  } catch (const smt::SolverDisagreement& error) {
    throw smt::SolverDisagreement(fmt::format("for {} against {}, {}", model.methods[pair.first].name,
                                              model.methods[pair.second].name, error.what()));
  }
}

ClauseResult& result_of(const Claim& claim, const Model& model, TableResult& result) {
  return result.pairs[claim.first * model.methods.size() + claim.second][claim.clause];
}

void attack_unrefuted(const Model& model, const Table& table, const Independence& independent,
                      TableResult& result, Deadline deadline) {
  const auto stands = [&](const Claim& claim) {
    return !independent(claim.first, claim.second) &&
           result_of(claim, model, result).verdict != Verdict::unsound;
  };
  for (auto& [claim, example] : attack_table(model, table, stands, 1, deadline)) {
    ClauseResult& clause = result_of(claim, model, result);
    clause = {Verdict::unsound,
              {},
              std::make_shared<Counterexample>(std::move(example)),
              clause.verdict == Verdict::sound,
              "evaluation"};
  }
}

// Tries the failed clauses in turn until one has a counterexample.
void explain_pair(const Pair& pair, const Table& table, PairResult& result, smt::Decider& decider,
                  Deadline deadline) {
  Executor executor(pair.model, {}, decider, deadline);
  for (const Clause clause : all_clauses) {
    ClauseResult& own = result[clause];
    if (own.verdict != Verdict::unsound) continue;
    if (own.overruled) return;
    const smt::Answer answer = find_small_witness(pair, table, clause, decider, deadline);
    auto example = answer.witness ? to_counterexample(pair, table, clause, answer, executor) : std::nullopt;
    if (example && (example->replayed || !own.counterexample))
      own.counterexample = std::make_shared<Counterexample>(std::move(*example));
    if (own.counterexample) return;
    if (answer.refuted) own = {Verdict::undecided, answer.reason};
  }
}

TableResult check_clauses(const Model& model, const Table& table, smt::Pool& pool, Deadline deadline) {
  TableResult result;
  pool.versions(deadline);  // They are kept, and there may be no time for them later.
  result.footprints = check_footprints(model, table, pool, deadline.within(deadline.remaining() / 2));
  const Independence independent(model, table);
  std::vector<std::size_t> open;
  result.pairs.reserve(model.methods.size() * model.methods.size());
  for (std::size_t i = 0; i < model.methods.size() * model.methods.size(); ++i) {
    result.pairs.push_back({i / model.methods.size(), i % model.methods.size()});
    PairResult& pair = result.pairs.back();
    if (independent(pair.first, pair.second)) {
      pair.clauses.fill({Verdict::sound});
    } else {
      pair.clauses.fill({Verdict::undecided, "timed out"});
      open.push_back(i);
    }
  }
  for (Deadline::Seconds per_query = first_try; !open.empty() && !deadline.passed(); per_query *= 4) {
    const std::size_t settled = result.pairs.size();
    pool.for_each(open.size(), [&](std::size_t task, smt::Decider& decider) {
      if (deadline.passed()) return;
      PairResult& pair = result.pairs[open[task]];
      naming_the_pair(model, pair, [&] {
        if (!check_pair(Pair(model, pair.first, pair.second), table, pair, decider, deadline, per_query))
          open[task] = settled;
      });
    });
    std::erase(open, settled);
    if (per_query == first_try) attack_unrefuted(model, table, independent, result, deadline);
    if (result.verdict(Guarantee::pairwise) == Verdict::unsound) break;  // More time would change no verdict.
  }
  result.solver_versions = pool.versions(deadline);
  return result;
}

// A fault in a state that the invariant rules out is none.
std::optional<TableResult> proof_without_invariant(const Model& bare, const Table& table, Guarantee guarantee,
                                                   smt::Pool& pool, Deadline deadline) try {
  TableResult result = check_clauses(bare, table, pool, deadline);
  return result.verdict(guarantee) == Verdict::sound ? std::optional(std::move(result)) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace

Verdict PairResult::verdict(Guarantee guarantee) const {
  Verdict worst = Verdict::sound;
  for (const Clause clause : all_clauses) {
    if (includes(guarantee, clause)) worst = std::max(worst, (*this)[clause].verdict);
  }
  return worst;
}

Verdict TableResult::verdict(Guarantee guarantee) const {
  return std::max(verdict_if_model_is_right(guarantee), model_in_doubt ? Verdict::undecided : Verdict::sound);
}

Verdict TableResult::verdict_if_model_is_right(Guarantee guarantee) const {
  Verdict worst = footprints.undecided.empty() ? Verdict::sound : Verdict::undecided;
  for (const PairResult& pair : pairs) worst = std::max(worst, pair.verdict(guarantee));
  return worst;
}

TableResult check_table(const CheckedModel& model, const Table& table, smt::Pool& pool, Deadline deadline,
                        Guarantee guarantee) {
  if (model.lost_invariant() && model.status().undecided.empty()) {
    std::optional<TableResult> proved =
        proof_without_invariant(model, table, guarantee, pool, deadline.within(deadline.remaining() * 3 / 4));
    if (proved) return std::move(*proved);
  }
  TableResult result = check_clauses(model.as_written(), table, pool, deadline);
  result.as_written = true;
  result.model_in_doubt = !model.status_as_written().undecided.empty();
  return result;
}

void explain_failures(const Model& model, const Table& table, TableResult& result, smt::Pool& pool,
                      Deadline deadline, std::size_t most) {
  std::vector<std::pair<PairResult*, Clause>> failures;
  for (PairResult& pair : result.pairs) {
    const auto* failed =
        std::ranges::find(all_clauses, Verdict::unsound, [&](Clause clause) { return pair[clause].verdict; });
    if (failed != all_clauses.end()) failures.emplace_back(&pair, *failed);
  }
  std::ranges::stable_sort(failures, {}, [](const auto& failure) { return failure.second; });
  pool.for_each(std::min(failures.size(), most), [&](std::size_t task, smt::Decider& decider) {
    PairResult& pair = *failures[task].first;
    if (deadline.passed()) return;
    naming_the_pair(model, pair, [&] {
      explain_pair(Pair(model, pair.first, pair.second), table, pair, decider,
                   deadline.within(deadline.remaining() / 2));
    });
  });

  constexpr std::size_t effort = 20;
  const auto is_shown = [](const ClauseResult& clause) {
    return clause.counterexample && clause.counterexample->replayed;
  };
  std::set<Claim> unshown;
  for (const auto& [pair, clause] : std::span(failures).first(std::min(failures.size(), most))) {
    if (std::ranges::none_of(pair->clauses, is_shown)) unshown.insert({pair->first, pair->second, clause});
  }
  if (unshown.empty()) return;
  const auto wanted = [&](const Claim& claim) { return unshown.contains(claim); };
  for (auto& [claim, example] : attack_table(model, table, wanted, effort, deadline))
    result_of(claim, model, result) = {
        Verdict::unsound, {}, std::make_shared<Counterexample>(std::move(example)), false, "evaluation"};
}

}  // namespace proust::verify
