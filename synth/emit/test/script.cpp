#include "synth/emit/test/script.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/program/forms.hpp"
#include "synth/emit/wrapper/interface.hpp"
#include "verifier/base/error.hpp"
#include "verifier/model/samples.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::size_t short_runs = 40;
// Each favours one method, so that it can reach a bound that an even mix stays far from.
constexpr std::size_t most_long_runs = 4;
constexpr std::size_t long_run_transactions = 200;
// A model whose methods only the solver can run gets a shorter script rather than a slow one.
constexpr std::size_t most_solver_calls = 300;

void expect_testable(const verify::Model& model) {
  if (model.initial.is_null()) {
    throw InputError(fmt::format("{}: error: a test needs the state of a new object; define `initial`",
                                 model.source->name()));
  }
  for (const verify::Method& method : model.methods) {
    for (const Term part : smt::subterms({method.relation})) {
      if (!part.is(smt::Op::Apply) || part->args.empty()) continue;
      model.source->fail(method.at,
                         fmt::format("a test cannot predict this method, since '{}' is declared but "
                                     "not defined",
                                     part->function->name));
    }
  }
}

// The smallest initial state; but a constant such as a capacity should leave the object something to do.
smt::Interpretation initial_values(const verify::Model& model, const Terms& constants, Term initial,
                                   smt::Decider& decider, Deadline deadline) {
  Term roomy = initial;
  for (const Term constant : constants) {
    if (constant.is(smt::SortKind::Int)) roomy = roomy && smt::between(3, constant, 8);
  }
  const Terms wanted = smt::mentions(initial, model.state) ? model.state : Terms();
  smt::Answer answer = decider.decide({roomy, smt::Query::Want::SmallWitness, wanted}, deadline);
  if (!answer.witness) answer = decider.decide({initial, smt::Query::Want::SmallWitness, wanted}, deadline);
  if (answer.status == smt::Status::Unsat)
    throw InputError(
        fmt::format("{}: error: no state satisfies `initial` and the invariant", model.source->name()));
  if (!answer.witness) throw smt::SolverFailure("found no initial state: " + answer.reason);
  return *answer.witness;
}

class RunDrawer {
 public:
  RunDrawer(const verify::Model& model, const std::vector<bool>& pure, const CppTypes& types,
            verify::Executor& executor, const smt::Universe& universe, Deadline enough)
      : model_(model),
        pure_(pure),
        types_(types),
        executor_(executor),
        universe_(universe),
        enough_(enough),
        samples_(model) {
    for (std::size_t m = 0; m < model.methods.size(); ++m) {
      Terms& terms = observed_.emplace_back();
      for (const Observation& observation : observations_of(model, m)) terms.push_back(observation.term);
    }
  }

  TestScript::Run draw(verify::Values state, std::size_t length, std::optional<std::size_t> favourite) {
    TestScript::Run run;
    for (std::size_t t = 0; t < length && (executor_.solver_calls() < most_solver_calls || enough_.passed());
         ++t) {
      TestScript::Transaction transaction{{}, samples_.below(4) != 0};
      verify::Values own = state;
      for (std::size_t calls = samples_.below(2) == 0 ? 1 : 1 + samples_.below(3); calls > 0; --calls) {
        const bool favoured = favourite && samples_.below(8) != 0;
        add_step(transaction, own, favoured ? *favourite : samples_.below(model_.methods.size()));
      }
      if (transaction.commits) state = own;
      run.push_back(std::move(transaction));
    }
    // A wrong effect shows only in a later result, so each run ends by asking.
    TestScript::Transaction questions;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      for (std::size_t i = 0; pure_[m] && i < (model_.methods[m].args.empty() ? 1 : 4); ++i)
        add_step(questions, state, m);
    }
    run.push_back(std::move(questions));
    std::erase_if(run, [](const TestScript::Transaction& transaction) { return transaction.steps.empty(); });
    return run;
  }

 private:
  void add_step(TestScript::Transaction& transaction, verify::Values& state, std::size_t method) {
    const auto held = [this](const smt::Value& value) { return types_.holds(value); };
    verify::Call call{method, samples_.draw(model_.methods[method].args)};
    for (smt::Value& argument : call.args) argument = fitted(argument, universe_);
    if (!std::ranges::all_of(call.args, held)) return;
    std::optional<verify::Outcome> outcome = executor_.run(state, call);
    if (!outcome || !std::ranges::all_of(outcome->results, held)) return;
    transaction.steps.push_back(
        {call, outcome->results, executor_.evaluate(observed_[method], state, call, outcome->results)});
    state = std::move(outcome->state);
  }

  const verify::Model& model_;
  const std::vector<bool>& pure_;
  const CppTypes& types_;
  verify::Executor& executor_;
  const smt::Universe& universe_;
  Deadline enough_;
  verify::Samples samples_;
  std::vector<Terms> observed_;
};

std::vector<std::size_t> uncalled_methods(const verify::Model& model, const TestScript& script) {
  std::vector<bool> called(model.methods.size());
  for (const TestScript::Run& run : script.runs) {
    for (const TestScript::Transaction& transaction : run) {
      for (const TestScript::Step& step : transaction.steps) called[step.call.method] = true;
    }
  }
  std::vector<std::size_t> uncalled;
  for (std::size_t m = 0; m < called.size(); ++m) {
    if (!called[m]) uncalled.push_back(m);
  }
  return uncalled;
}

}  // namespace

TestScript draw_script(const verify::Model& model, const std::vector<bool>& pure, const CppTypes& types,
                       smt::Decider& decider, Deadline deadline, const Terms& first) {
  expect_testable(model);
  Terms constants = declarations_of(model);
  std::erase_if(constants, [](Term declared) { return !declared->args.empty(); });
  const auto is_special = [](Term part) { return form_of(part) || is_element(part); };
  const bool given = !first.empty() && std::ranges::none_of(smt::subterms(first), is_special);
  const smt::Interpretation values = initial_values(
      model, constants, given ? model.axioms : model.valid(model.state) && model.initial, decider, deadline);
  TestScript script{
      evaluate(given ? first : model.state, values), verify::constant_values(constants, values), {}};
  // After this, only the calls that need no solver go into the script.
  const Deadline enough = deadline.within(deadline.remaining() / 4);
  verify::Executor executor(model, values, decider, enough);
  RunDrawer drawer(model, pure, types, executor, values.universe(), enough);
  for (std::size_t run = 0; run < short_runs; ++run)
    script.runs.push_back(drawer.draw(script.start, 2 + run / 2, std::nullopt));
  for (std::size_t m = 0; m < pure.size() && script.runs.size() < short_runs + most_long_runs; ++m) {
    if (!pure[m]) script.runs.push_back(drawer.draw(script.start, long_run_transactions, m));
  }
  if (deadline.passed()) throw smt::SolverTimeout();
  script.uncalled = uncalled_methods(model, script);
  return script;
}

}  // namespace proust::synth
