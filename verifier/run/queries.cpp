#include "verifier/run/queries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::verify {

bool is_hand_written_query(const Document& document) {
  return document.script.asks_something && sign_of_model(document.script).empty();
}

std::vector<Obligation> hand_written_queries(const Document& document,
                                             std::optional<std::int64_t> locations) {
  if (!locations) locations = stated_locations(*document.source, document.script);
  const smt::Script::Entry* count = document.script.find("M");
  Term bound = document.store->boolean(true);
  if (locations && count != nullptr && count->definition.declared && count->definition.parameters.empty() &&
      count->definition.body.is(smt::SortKind::Int)) {
    bound = eq(count->definition.body, document.store->integer(*locations));
  }
  std::vector<Obligation> queries;
  queries.reserve(document.script.queries.size());
  for (const smt::Script::Assertion& query : document.script.queries) {
    queries.push_back({fmt::format("query-{}", queries.size() + 1), document.source->place(query.at),
                       bound && query.formula});
  }
  return queries;
}

std::vector<QueryResult> run_queries(const std::vector<Obligation>& queries, smt::Decider& decider,
                                     Deadline deadline) {
  std::vector<QueryResult> results;
  decider.versions(deadline);  // They are kept, and there may be no time for them later.
  for (const Obligation& query : queries) {
    const Terms constants = constants_in(query.formula);
    const bool is_last = results.size() + 1 == queries.size();
    const smt::Answer answer = decider.decide({query.formula, smt::Query::Want::SmallWitness, constants},
                                              is_last ? deadline : deadline.within(deadline.remaining() / 2));
    QueryResult& result = results.emplace_back(QueryResult{query.claim, answer.status, answer.reason});
    result.decided_by = answer.decided_by;
    if (!answer.witness) continue;
    result.values = given_values(constants, *answer.witness);
    std::ranges::sort(result.values, {}, &Constant::name);
    result.replayed = answer.replayed;
  }
  for (QueryResult& result : results) result.solver_versions = decider.versions(deadline);
  return results;
}

smt::Status overall_status(const std::vector<QueryResult>& results) {
  for (const smt::Status status : {smt::Status::Sat, smt::Status::Unknown}) {
    if (std::ranges::count(results, status, &QueryResult::status) > 0) return status;
  }
  return smt::Status::Unsat;
}

}  // namespace proust::verify
