#include "verifier/check/inquiry.hpp"

#include <fmt/format.h>

#include "verifier/base/error.hpp"
#include "verifier/model/naming.hpp"
#include "verifier/smt/solver/weakening.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

smt::Answer Inquiry::ask(Term formula, const Terms& focus, Deadline::Seconds limit,
                         Deadline::Seconds standby_time) {
  const Deadline share = deadline.within(std::min(limit, deadline.remaining() / 2));
  smt::Query query{.formula = formula, .standby_time = standby_time};
  smt::Answer status_only = decider.decide(query, share);
  if (status_only.status != smt::Status::Sat || focus.empty()) return status_only;
  query.want = smt::Query::Want::SmallWitness;
  query.focus = smt::concat(focus, constants_in(formula));
  const smt::Answer explained = decider.decide(query, share);
  return explained.witness || explained.refuted ? explained : status_only;
}

void Inquiry::leave_undecided(const Obligation& obligation, const std::string& reason) {
  status.undecided.push_back(fmt::format("{}: {}", obligation.claim, reason));
}

void Inquiry::require(const Requirement& requirement) {
  status.obligations.push_back(requirement.obligation);
  Terms focus;
  for (const Requirement::Line& line : requirement.witness) focus = smt::concat(focus, line.variables);
  const smt::Answer answer = ask(requirement.obligation.formula, focus);
  status.obligations.back().decided_by = answer.decided_by;
  if (answer.status == smt::Status::Unknown) leave_undecided(requirement.obligation, answer.reason);
  if (answer.status != smt::Status::Sat) return;
  if (!answer.witness) model.source->fail(requirement.at, requirement.complaint);
  Requirement failed = requirement;
  if (!answer.replayed) failed.complaint += " (the solver's word; evaluation could not confirm the witness)";
  fail(failed, *answer.witness);
}

void Inquiry::require_of_invariant(const Requirement& requirement) {
  const std::size_t before = status.undecided.size();
  require(requirement);
  if (status.undecided.size() > before) status.doubts_invariant = true;
}

void Inquiry::require_satisfiable(const Obligation& obligation, std::size_t at,
                                  const std::string& complaint) {
  status.obligations.push_back(obligation);
  const smt::Answer answer = ask(smt::without_array_definitions(obligation.formula), {});
  status.obligations.back().decided_by = answer.decided_by;
  if (answer.status == smt::Status::Unknown) leave_undecided(obligation, answer.reason);
  if (answer.status == smt::Status::Unsat) model.source->fail(at, complaint);
}

void Inquiry::fail(const Requirement& requirement, const smt::Interpretation& witness) const {
  std::string message = model.source->diagnostic(
      requirement.at, "error",
      requirement.complaint + (requirement.detail ? requirement.detail(witness) : ""));
  const auto add_line = [&message](const std::string& label, const std::string& text) {
    if (!text.empty()) message += fmt::format("\n  {:<16}{}", label + ":", text);
  };
  for (const Requirement::Line& line : requirement.witness) {
    const std::string values = describe(line.variables, evaluate(line.variables, witness));
    add_line(line.label, line.method.empty() ? values : fmt::format("{}({})", line.method, values));
  }
  add_line("given", describe(given_values(constants_in(requirement.obligation.formula), witness)));
  throw InputError(message + (requirement.advice ? requirement.advice() : ""));
}

}  // namespace proust::verify
