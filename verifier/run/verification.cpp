#include "verifier/run/verification.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/check/table_hygiene.hpp"
#include "verifier/schedule/search.hpp"

namespace proust::verify {
namespace {

// None of these can change a verdict, so none may hold it up for long.
constexpr Deadline::Seconds time_for_warnings{3};
constexpr Deadline::Seconds time_for_counterexamples{15};
constexpr Deadline::Seconds time_for_schedules{3};
constexpr std::size_t most_counterexamples = 40;

void list_table_obligations(const Model& model, const std::function<void(const Obligation&)>& receive) {
  for (std::size_t first = 0; first < model.methods.size(); ++first) {
    for (std::size_t second = 0; second < model.methods.size(); ++second) {
      const Pair pair(model, first, second);
      const std::string& m = model.methods[first].name;
      const std::string& n = model.methods[second].name;
      for (const Clause clause : all_clauses) {
        receive({fmt::format("{}.{}.{}", m, n, to_string(clause)),
                 fmt::format("the {} clause holds for {} against {}", to_string(clause), m, n),
                 pair.violation(model.table, clause)});
      }
    }
  }
}

}  // namespace

Verdict Verification::verdict(Guarantee of) const {
  if (table.pairs.empty() || (audited && audited->contradicts())) return Verdict::undecided;
  const bool in_doubt = awaits_audit || (strict && !status.assumptions.empty());
  return std::max(table.verdict(of), in_doubt ? Verdict::undecided : Verdict::sound);
}

Verification verify_model(const Model& model, const VerifyOptions& options, Deadline deadline) {
  Verification result{{}, options.guarantee, model.warnings, {}, {}, {}, options.strict, options.with_audit};
  const auto begin = [&](const std::string& stage) {
    if (options.on_progress) options.on_progress(stage, result);
  };
  const auto record = [&](const ModelStatus& status) {
    result.status.append(status);
    if (options.on_obligation) std::ranges::for_each(status.obligations, options.on_obligation);
  };
  smt::Pool pool(options.solvers, options.jobs);

  begin("checking the model");
  const CheckedModel checked = check_model(model, pool, deadline);
  const auto rest_on = [&](bool as_written) {
    record(as_written ? checked.status_as_written() : checked.status());
    if (options.on_obligation)
      list_table_obligations(as_written ? model : checked.model(), options.on_obligation);
  };
  // Which model the table is about is known beforehand, unless there are two.
  if (!checked.lost_invariant()) rest_on(true);
  begin("checking the table");
  result.table = check_table(checked, model.table, pool, deadline);
  for (const smt::Backend backend : options.solvers) {
    if (result.table.solver_versions.contains(std::string(to_string(backend))))
      result.solvers.push_back(backend);
  }
  if (checked.lost_invariant()) rest_on(result.table.as_written);
  if (!result.table.as_written) {
    result.warnings.push_back(
        fmt::format("{}: warning: the table is proved without the invariant, since this stayed undecided: {}",
                    model.source->name(), checked.status_as_written().undecided.front()));
  }
  record(result.table.footprints);
  begin("looking for location functions that never fire");
  for (std::string& warning :
       table_warnings(model, pool, deadline.within(std::min(time_for_warnings, deadline.remaining() / 4)))) {
    result.warnings.push_back(std::move(warning));
  }
  if (result.table.verdict(Guarantee::transactional) == Verdict::unsound) {
    begin("shrinking counterexamples");
    explain_failures(model, model.table, result.table, pool, deadline.within(time_for_counterexamples),
                     most_counterexamples);
    begin("searching schedules");
    result.schedules = search_schedules(model, model.table, result.table, pool.decider(),
                                        deadline.within(time_for_schedules));
  }
  if (!options.with_audit) return result;
  begin("auditing");
  result.audited = audit::run_audit(model, result.status, result.table, options.solvers, pool, deadline,
                                    options.on_audit_file);
  result.awaits_audit = false;
  return result;
}

}  // namespace proust::verify
