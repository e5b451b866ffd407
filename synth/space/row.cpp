#include "synth/space/row.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/translate/observations.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

verify::Table table_of(const verify::Model& model, std::int64_t locations, const std::vector<Row>& rows) {
  verify::Table table = empty_table(model, locations);
  for (const Row& row : rows) {
    const Term i = model.location;
    const Term place = row.first == row.last ? eq(i, row.first) : le(row.first, i) && le(i, row.last);
    Term& function = table.methods[row.method][row.mode];
    Terms cases = function.is(smt::Op::Or) ? function->args : Terms{function};
    cases.push_back(row.guard && place);
    function = disjunction(*model.store, cases);
  }
  return table;
}

Term with_observer_calls(const verify::Model& model, std::size_t method, Term term) {
  smt::Substitution calls;
  for (const Observation& observation : observations_of(model, method)) {
    const std::string& name = model.observers[observation.observer].name;
    const auto component = [&](const std::string& text) {
      return std::ranges::find(model.state, text, [](Term c) { return c->text; });
    };
    const smt::Script::Entry* entry = model.script.find(name);
    if (component(name) != model.state.end() || entry == nullptr || entry->definition.declared) continue;
    Terms args;
    std::vector<smt::Sort> domain;
    auto next_argument = observation.args.begin();
    for (const Term parameter : entry->definition.parameters) {
      const bool is_component = component(parameter->text) != model.state.end();
      if (!is_component && next_argument == observation.args.end()) break;
      args.push_back(is_component ? *component(parameter->text) : *next_argument++);
      domain.push_back(parameter->sort);
    }
    // An observer that the model does not list may take its parameters in some other way.
    if (smt::sorts_of(args) != smt::sorts_of(entry->definition.parameters) ||
        entry->definition(args) != observation.term)
      continue;
    const Term call = smt::call(model.store->declare_function(name, domain, observation.term->sort), args);
    calls.bind(observation.term, call);
    if (call.is(smt::SortKind::Bool)) calls.bind(!observation.term, !call);
  }
  return calls(term);
}

std::string term_text(const verify::Model& model, std::size_t method, Term term) {
  return to_string(with_observer_calls(model, method, term));
}

std::string describe(const verify::Model& model, const Row& row) {
  const auto text = [&](Term term) { return term_text(model, row.method, term); };
  return fmt::format("{}: {} {}{}{}", model.methods[row.method].name, to_string(row.mode), text(row.first),
                     row.first == row.last ? "" : " to " + text(row.last),
                     row.guard.is_true() ? "" : " if " + text(row.guard));
}

}  // namespace proust::synth
