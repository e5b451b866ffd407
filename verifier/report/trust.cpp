#include "verifier/report/trust.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/report/evidence.hpp"

namespace proust::verify {
namespace {

using audit::Finding;

std::vector<std::string> decided_by_standby(const Model& model, const Verification& verification) {
  std::vector<std::string> items;
  if (std::ranges::count(verification.solvers, smt::Backend::StandbyCvc5) == 0) return items;
  const std::string_view standby = to_string(smt::Backend::StandbyCvc5);
  for (const Obligation& obligation : verification.status.obligations) {
    if (obligation.decided_by == standby) items.push_back(obligation.claim);
  }
  for (const PairResult& pair : verification.table.pairs) {
    std::vector<std::string_view> clauses;
    for (const Clause clause : all_clauses) {
      if (pair[clause].decided_by == standby) clauses.push_back(to_string(clause));
    }
    if (!clauses.empty())
      items.push_back(fmt::format("{} ({})", pair_name(model, pair), join(clauses, ", ")));
  }
  return items;
}

std::vector<std::string> audited_as(Finding finding, const Model& model, const Verification& verification) {
  std::vector<std::string> items;
  if (!verification.audited) return items;
  for (std::size_t p = 0; p < verification.table.pairs.size(); ++p) {
    std::map<std::string, std::vector<std::string_view>> clauses;  // By reason.
    for (std::size_t c = 0; c < all_clauses.size(); ++c) {
      const audit::Opinion& opinion = verification.audited->pairs[p][c];
      if (opinion.finding == finding) clauses[opinion.reason].push_back(to_string(all_clauses[c]));
    }
    for (const auto& [reason, names] : clauses)
      items.push_back(fmt::format("{} ({}): {}", pair_name(model, verification.table.pairs[p]),
                                  join(names, ", "), reason));
  }
  for (const audit::Audit::Check& check : verification.audited->checks) {
    if (check.opinion.finding == finding) items.push_back(check.claim + ": " + check.opinion.reason);
  }
  return items;
}

}  // namespace

std::vector<TitledList> trust_lists(const Model& model, const Verification& verification) {
  return {{"Decided by cvc5, since z3 did not", decided_by_standby(model, verification)},
          {"Not confirmed by the audit", audited_as(Finding::unconfirmed, model, verification)},
          {"Contradicted by the audit", audited_as(Finding::contradicted, model, verification)}};
}

std::string audit_summary(const Verification& verification) {
  if (!verification.audited) return verification.awaits_audit ? "The audit did not end in time." : "";
  const audit::Audit& found = *verification.audited;
  if (found.contradicts())
    return "THE AUDIT CONTRADICTS THE VERIFIER. An assumption is false, or the verifier or a solver has a "
           "fault; trust no result of this run.";
  const auto finding_of_check = [](const audit::Audit::Check& check) { return check.opinion.finding; };
  return fmt::format("The audit confirms {} of {}, and {} of {} of the model.",
                     std::ranges::count(found.pairs, Finding::confirmed, audit::finding_of),
                     count_of(found.pairs.size(), "pair"),
                     std::ranges::count(found.checks, Finding::confirmed, finding_of_check),
                     count_of(found.checks.size(), "check"));
}

}  // namespace proust::verify
