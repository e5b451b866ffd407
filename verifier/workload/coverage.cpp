#include "verifier/workload/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/workload/effects.hpp"

namespace proust::verify {
namespace {

// The conditions under which a method stores something, each as the facts that lead there.
class CaseFinder {
 public:
  CaseFinder(const Model& model, const Method& method) : inputs_(smt::concat(model.state, method.args)) {
    for (const Effects::Change& change : effects_of(model, method).changes) follow(change.after, {});
  }

  std::vector<Terms> cases() && { return std::move(cases_); }

 private:
  static constexpr std::size_t most_steps = 400;  // Branches share their terms, so paths may be very many.

  void follow(Term value, const Terms& path) {
    if (++steps_ > most_steps) return;
    if (value.is(smt::Op::Ite)) {
      follow(value[1], with(path, value[0]));
      follow(value[2], with(path, !value[0]));
    } else if (value.is(smt::Op::Store)) {
      follow(value[0], path);
      if (!path.empty()) add(path);
      follow(value[2], path);
    } else if (!path.empty() && !value.is(smt::Op::Select) && std::ranges::count(inputs_, value) == 0) {
      add(path);
    }
  }

  void add(const Terms& path) {
    if (std::ranges::count(cases_, path) == 0) cases_.push_back(path);
  }

  [[nodiscard]] Terms with(Terms path, Term condition) const {
    const auto is_input = [this](Term variable) { return std::ranges::count(inputs_, variable) > 0; };
    for (const Term fact : facts_in(condition)) {
      if (std::ranges::all_of(smt::variables(fact), is_input)) smt::add_once(path, fact);
    }
    return path;
  }

  Terms inputs_;
  std::vector<Terms> cases_;
  std::size_t steps_ = 0;
};

// The most of `facts`, from the first on, that one sampled call meets. All of them if that is hard to tell.
std::size_t facts_reached(const Terms& facts, const std::vector<Sample::Situation>& situations,
                          Executor& executor) try {
  constexpr std::size_t most_effort = 2'000'000;
  const std::size_t limit = executor.effort() + most_effort;
  std::size_t reached = 0;
  Terms wanted{facts.front()};
  for (const Sample::Situation& situation : situations) {
    if (executor.effort() > limit) return facts.size();
    while (executor.evaluate(wanted, *situation.state, situation.call).front().truth()) {
      if (++reached == facts.size()) return reached;
      wanted = {wanted.front() && facts[reached]};
    }
  }
  return reached;
} catch (const smt::NotEvaluable&) {
  return facts.size();
}

}  // namespace

std::vector<std::string> unreached_cases(const Model& model, const Sample& sample, smt::Decider& decider,
                                         Deadline deadline) {
  constexpr std::size_t longest_excerpt = 160;
  std::vector<std::string> sentences;
  Executor executor(model);
  executor.set_constants(sample.constants());
  for (std::size_t m = 0; m < model.methods.size() && !deadline.passed(); ++m) {
    if (sample.workload().mix[m] == 0) continue;
    for (const Terms& facts : CaseFinder(model, model.methods[m]).cases()) {
      const std::size_t reached = facts_reached(facts, sample.situations(m), executor);
      if (reached == facts.size() ||
          decider.status(model.valid(model.state) && conjunction(*model.store, facts),
                         deadline.within(Deadline::Seconds(2))) == smt::Status::Unsat)
        continue;
      sentences.push_back(fmt::format(
          "no sampled call of {} reaches the case that needs {}, so the rates leave that case out; give the "
          "workload \"arguments\" or a \"warmup\" that lead there",
          model.methods[m].name, to_string(facts[reached]).substr(0, longest_excerpt)));
      break;
    }
  }
  return sentences;
}

}  // namespace proust::verify
