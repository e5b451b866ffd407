#include "verifier/check/choice_advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

// Makes arguments of the results that the relation restricts but does not fix, one at a time, since a choice
// may fix the results after it.
Method with_choices_as_arguments(const Model& model, Method method) {
  for (const Term result : Terms(method.results)) {
    const std::vector<OutputRule> rules = output_rules(model, method);
    if (std::ranges::find(rules, result, &OutputRule::output)->known.is_true() ||
        !smt::mentions(method.relation, {result}))
      continue;
    std::erase(method.results, result);
    method.args.push_back(result);
  }
  return method;
}

// The whole definition; empty if the relation does not spell out the other outputs.
std::string definition_with_flag(const Model& model, const Method& method) {
  smt::Substitution solved;
  for (const OutputRule& rule : output_rules(model, method)) {
    if (!rule.known.is_true()) return {};
    solved.bind(rule.output, solved(rule.value));
  }
  const Terms& written = model.script.find(method.name)->definition.parameters;
  const auto is_written = [&](const std::string& name) {
    return std::ranges::any_of(written, [&](Term parameter) { return parameter->text == name; });
  };
  std::string flag_name = "ok";
  while (is_written(flag_name) || model.script.find(flag_name) != nullptr) flag_name += "_";
  const Term flag = model.store->variable(flag_name, model.store->bool_sort());
  Terms before;
  Terms after;
  Terms parts{eq(flag, solved(method.relation))};
  smt::Substitution spelled;
  for (std::size_t c = 0; c < model.state.size(); ++c) {
    const Term component = model.state[c];
    if (!is_written(component->text + "0")) continue;
    before.push_back(model.store->variable(component->text + "0", component->sort));
    after.push_back(model.store->variable(component->text + "1", component->sort));
    spelled.bind(component, before.back());
    parts.push_back(eq(after.back(), ite(flag, solved(model.next[c]), component)));
  }
  for (const Term result : method.results) parts.push_back(eq(result, solved(result)));
  const Terms parameters =
      smt::concat(smt::concat(before, method.args), smt::concat(smt::concat(after, {flag}), method.results));
  const auto declared = [](Term parameter) {
    return fmt::format("({} {})", to_string(parameter), to_string(parameter->sort));
  };
  return fmt::format("(define-fun {} ({}) Bool\n      {})", smt::quote_symbol(method.name),
                     join(parameters, " ", declared), to_string(spelled(conjunction(*model.store, parts))));
}

}  // namespace

std::string advice_on_choices(const Model& model, const Method& method) {
  const Method rewritten = with_choices_as_arguments(model, method);
  const auto choices = std::span(rewritten.args).subspan(method.args.size());
  if (choices.empty()) return {};
  const std::string definition = definition_with_flag(model, rewritten);
  return fmt::format(
      "\n  If '{}' may return any of several results, "
      "let the caller choose: make {} an argument, and return a"
      "\n  flag that says whether that choice was allowed. "
      "If it was not, the state stays as it is. The bundled"
      "\n  model id-pool is written so.{}",
      method.name, join(choices, " and ", [](Term choice) { return "'" + choice->text + "'"; }),
      definition.empty() ? "" : "\n    " + printable(definition));
}

std::string advice_on_early_results(const Model& model, const Method& method) {
  Method moved = method;
  std::vector<std::string> names;
  for (std::size_t i = method.args.size(); i-- > 0;) {
    Method trial = moved;
    std::erase(trial.args, method.args[i]);
    trial.results.push_back(method.args[i]);
    if (!std::ranges::all_of(output_rules(model, trial), defines)) continue;
    moved = std::move(trial);
    names.insert(names.begin(), "'" + method.args[i]->text + "'");
  }
  if (names.empty()) return {};
  const bool one = names.size() == 1;
  return fmt::format(
      "\n  {} {} before the new state, so the caller chooses {}, yet the relation computes {}."
      "\n  A result comes after the new state, at the end of the parameters.",
      join(names, " and "), one ? "stands" : "stand", one ? "it" : "them", one ? "it" : "them");
}

}  // namespace proust::verify
