#include "synth/emit/program/outputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "synth/emit/program/cells.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using verify::OutputRule;

// Writes an array that a frame condition gives element by element as the old array plus some stores.
Term as_stores(const Terms& keys, Term element, Term old) {
  if (keys.empty()) return element;
  const Terms inner(keys.begin() + 1, keys.end());
  Term array = old;
  for (const Term part : smt::subterms({element})) {
    if (!part.is(Op::Eq) || (part[0] != keys[0] && part[1] != keys[0])) continue;
    const Term key = part[part[0] == keys[0] ? 1 : 0];
    if (key->open.empty() && !mentions(key, keys))
      array = store_at(array, key,
                       as_stores(inner, smt::Substitution({keys[0]}, {key})(element), select(old, key)));
  }
  return array;
}

// The value is null unless a quantifier gives the output.
FirstValue elements_by(const OutputRule& rule) {
  return rule.element.is_null() ? FirstValue{rule.cell, rule.cell_keys}
                                : FirstValue{rule.element, {rule.key}};
}

// Whether `part` says what a whole array becomes. Code cannot test that to find out which case it is in.
bool defines_an_array(Term part, const verify::Model& model) {
  return smt::contains(part, [&model](Term inner) {
    return (inner.is(Op::Forall) || (inner.is(Op::Eq) && holds_arrays(inner[0]->sort))) &&
           mentions(inner, model.next);
  });
}

bool says_nothing(const OutputRule& rule) {
  return rule.value.is_null() && elements_by(rule).value.is_null();
}

// A guess, for the solver to confirm. A component that the relation leaves open stays as it is, and a Bool
// stays open for now.
Term value_by(const OutputRule& rule, const verify::Model& model) {
  if (says_nothing(rule) && rule.output.is(smt::SortKind::Bool)) return rule.output;
  const auto c = static_cast<std::size_t>(std::ranges::find(model.next, rule.output) - model.next.begin());
  if (c == model.next.size()) return rule.value.is_null() ? zero_of(rule.output->sort) : rule.value;
  if (says_nothing(rule)) return model.state[c];
  const auto [element, keys] = elements_by(rule);
  if (element.is_null()) return rule.value;
  const Term stores = as_stores(keys, element, model.state[c]);
  return rule.value.is_null() ? stores : ite(rule.known, rule.value, stores);
}

// The likeliest reason why the guesses do not satisfy the relation.
std::string obstacle_to(const verify::Method& method, const std::vector<OutputRule>& rules) {
  for (const OutputRule& rule : rules) {
    if (says_nothing(rule) && !rule.output.is(smt::SortKind::Bool))
      return fmt::format("no equation gives '{}'", rule.output->text);
    if (!elements_by(rule).value.is_null())
      return fmt::format("a quantifier changes '{}' at endless keys", rule.output->text);
  }
  return method.relation->quantified ? "its outcome depends on a quantifier"
                                     : "its equations do not give an outcome in every case";
}

std::vector<FirstValue> by_equations(const verify::Model& model) {
  const verify::Method creation{"initial", {}, {}, smt::Substitution(model.state, model.next)(model.initial)};
  std::vector<FirstValue> first(model.state.size());
  smt::Substitution known;
  for (const OutputRule& rule : output_rules(model, creation)) {
    const auto c = static_cast<std::size_t>(std::ranges::find(model.next, rule.output) - model.next.begin());
    if (const auto [element, keys] = elements_by(rule); !element.is_null()) {
      first[c] = {known(element), keys};
    } else {
      first[c] = {rule.value.is_null() ? zero_of(rule.output->sort) : known(rule.value)};
      known.bind(rule.output, first[c].value);
    }
  }
  return first;
}

// True if the values are those of a new object.
Term is_initial(const verify::Model& model, const std::vector<FirstValue>& first) {
  Term given = model.axioms;
  smt::Substitution values;
  for (std::size_t c = 0; c < first.size(); ++c) {
    if (first[c].value.is_null() || mentions(first[c].value, model.next)) return model.store->boolean(false);
    if (first[c].keys.empty()) {
      values.bind(model.state[c], first[c].value);
      continue;
    }
    Terms keys;
    Term place = model.state[c];
    for (const Term key : first[c].keys) {
      keys.push_back(model.store->bound("key", key->sort));
      place = select(place, keys.back());
    }
    given = given && smt::forall(keys, eq(place, smt::Substitution(first[c].keys, keys)(first[c].value)));
  }
  return implies(given, values(model.initial && model.invariant));
}

}  // namespace

void Prover::expect(Term formula, const std::string& otherwise) const {
  if (formula.is_true()) return;
  const smt::Answer answer = decider.decide({!formula}, deadline);
  if (answer.status == smt::Status::Sat) throw NotComputable(otherwise);
  if (answer.status != smt::Status::Unsat)
    throw smt::SolverFailure("could not prove that the generated code follows the model: " + answer.reason);
}

Outputs solve_method(const verify::Model& model, const verify::Method& method, const Prover& prover) {
  smt::Substitution known;
  Terms flags;
  const std::vector<OutputRule> rules =
      output_rules(model, method, [&model](Term part) { return defines_an_array(part, model); });
  for (const OutputRule& rule : rules) {
    const Term value = known(value_by(rule, model));
    if (value == rule.output) flags.push_back(value);
    known.bind(rule.output, value);
  }
  Outputs outputs{known(model.next), known(method.results)};
  Term relation = known(method.relation);
  // A Bool with no equation is true exactly if the relation allows that.
  for (; !flags.empty(); flags.pop_back()) {
    const Term allowed = smt::Substitution({flags.back()}, {model.store->boolean(true)})(relation);
    const smt::Substitution settled({flags.back()}, {allowed});
    outputs = {settled(outputs.next), settled(outputs.results)};
    relation = settled(relation);
  }
  prover.expect(implies(model.valid(model.state), relation), obstacle_to(method, rules));
  return outputs;
}

std::vector<FirstValue> solve_initial(const verify::Model& model, const Prover& prover) {
  std::vector<FirstValue> first = by_equations(model);
  const Term fits = is_initial(model, first);
  if (fits.is_true() || prover.decider.status(!fits, prover.deadline) == smt::Status::Unsat) return first;
  const smt::Answer smallest = prover.decider.decide(
      {model.valid(model.state) && model.initial, smt::Query::Want::SmallWitness, model.state},
      prover.deadline);
  if (smallest.status == smt::Status::Unsat) throw NotComputable("no state satisfies it and the invariant");
  if (!smallest.witness) throw smt::SolverFailure("found no initial state: " + smallest.reason);
  for (std::size_t c = 0; c < first.size(); ++c) first[c] = {term_of(smallest.witness->get(model.state[c]))};
  prover.expect(is_initial(model, first),
                "it needs an equation for each component that depends on a constant");
  return first;
}

}  // namespace proust::synth
