#include "verifier/audit/audit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/solver/z3_worker.hpp"

namespace proust::audit {
namespace {

using verify::Verdict;

// "sat", "unsat", or else why there is no answer. Each question has a process to itself.
std::string stock_answer(smt::Backend backend, const std::string& script, Deadline deadline) try {
  if (deadline.passed()) throw smt::SolverTimeout();
  const std::string output =
      smt::Process(smt::command_for(backend))
          .exchange(fmt::format("{}{}\n", script, smt::end_of_request), smt::end_of_answer, deadline);
  // A solver goes on after an error, and would then answer another question.
  if (output.find("(error") != std::string::npos) return "does not read this text";
  const std::vector<std::string> said = words(output);
  return !said.empty() && (said.back() == "sat" || said.back() == "unsat") ? said.back() : "answered unknown";
} catch (const smt::SolverFailure& failure) {
  const std::string reason = failure.what();
  return reason.find("(error") == std::string::npos ? reason : "does not read this text";
}

class Auditor {
 public:
  Auditor(const Subject& subject, std::vector<smt::Backend> solvers, Deadline deadline)
      : subject_(subject),
        solvers_(std::move(solvers)),
        deadline_(deadline),
        per_try_(deadline.remaining() / 20) {
    std::erase_if(solvers_, [](smt::Backend backend) { return !is_installed(backend); });
  }

  // `verdict` is the verifier's, on whether the claim holds.
  [[nodiscard]] Opinion opinion_on(const Question& question, Verdict verdict) const {
    if (verdict == Verdict::undecided) return {Finding::unconfirmed, "the verifier did not decide it"};
    const std::string script = script_of(subject_, question);
    std::vector<std::string> failures;
    for (const smt::Backend backend : solvers_) {
      const std::string answer = stock_answer(backend, script, deadline_.within(per_try_));
      if (answer != "sat" && answer != "unsat") {
        failures.push_back(fmt::format("{} {}", to_string(backend), answer));
        continue;
      }
      const bool holds = (answer == "sat") == question.holds_if_sat;
      return {holds == (verdict == Verdict::sound) ? Finding::confirmed : Finding::contradicted,
              fmt::format("{} finds that it {}", to_string(backend), holds ? "holds" : "fails")};
    }
    return {Finding::unconfirmed, join(failures, ", and ")};
  }

 private:
  const Subject& subject_;
  std::vector<smt::Backend> solvers_;
  Deadline deadline_;
  Deadline::Seconds per_try_;
};

}  // namespace

Finding finding_of(const Audit::Clauses& clauses) {
  return std::ranges::max(clauses, {}, &Opinion::finding).finding;
}

bool Audit::contradicts() const {
  return std::ranges::count(pairs, Finding::contradicted, finding_of) > 0 ||
         std::ranges::any_of(
             checks, [](const Check& check) { return check.opinion.finding == Finding::contradicted; });
}

Audit run_audit(const verify::Model& model, const verify::ModelStatus& status,
                const verify::TableResult& table, const std::vector<smt::Backend>& solvers, smt::Pool& pool,
                Deadline deadline, const FileReceiver& on_file) {
  Subject subject{
      outline_of(*model.source), {}, model.method_names(), model.table.locations, table.as_written};
  for (const smt::Term component : model.state) subject.components.push_back(component->text);
  const std::vector<Question> checks = questions_about_model(subject);
  const auto about = [&subject](const verify::PairResult& pair) {
    return questions_about_pair(subject, subject.methods[pair.first], subject.methods[pair.second]);
  };
  if (on_file) {
    const auto hand_over = [&](const Question& question) { on_file(question, script_of(subject, question)); };
    std::ranges::for_each(checks, hand_over);
    for (const verify::PairResult& pair : table.pairs) std::ranges::for_each(about(pair), hand_over);
  }

  const Auditor auditor(subject, solvers, deadline);
  Audit audit{{}, std::vector<Audit::Clauses>(table.pairs.size())};
  pool.for_each(table.pairs.size(), [&](std::size_t task, smt::Decider& /*unused*/) {
    if (deadline.passed()) return;
    const std::array<Question, 3> questions = about(table.pairs[task]);
    for (std::size_t c = 0; c < questions.size(); ++c)
      audit.pairs[task][c] = auditor.opinion_on(questions[c], table.pairs[task].clauses[c].verdict);
  });
  // What is only assumed is asked too, since the verdict takes it to hold.
  const Verdict on_checks = status.undecided.empty() ? Verdict::sound : Verdict::undecided;
  audit.checks.resize(checks.size());
  pool.for_each(checks.size(), [&](std::size_t task, smt::Decider& /*unused*/) {
    const Question& question = checks[task];
    audit.checks[task] = {question.name, question.claim, auditor.opinion_on(question, on_checks)};
  });
  return audit;
}

}  // namespace proust::audit
