#include "synth/space/material.hpp"

#include <algorithm>

#include "synth/predicates/atoms.hpp"
#include "synth/space/defined_observers.hpp"
#include "synth/translate/fields.hpp"
#include "verifier/model/load.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

// Sorts alone would let a map's value be looked up as a key.
bool roles_fit(const verify::Observer& observer, const Terms& args, std::size_t method, const Roles& roles) {
  if (args.empty()) return true;
  Roles trial = roles;
  trial.of(method, observer.body);
  for (std::size_t i = 0; i < args.size(); ++i) {
    const Term parameter = observer.parameters[i];
    if (parameter->text != args[i]->text && trial.of(method, parameter) != trial.of(method, args[i]))
      return false;
  }
  return true;
}

}  // namespace

Material::Material(const verify::Model& model, std::size_t method, Roles& roles, StateMembers& members)
    : model_(model), method_(model.methods[method]), cpp_(model, method, members) {
  const smt::Substitution solved = solved_outputs(output_rules(model, method_));
  next_ = solved(model.next);
  effects_ = solved(method_.results);
  relevant_ = method_.args;
  for (std::size_t c = 0; c < next_.size(); ++c) {
    if (next_[c] == model.state[c]) continue;
    effects_.push_back(next_[c]);
    relevant_.push_back(model.state[c]);
  }
  effects_.push_back(solved(method_.relation));
  for (const Term part : smt::subterms(effects_)) {
    if (std::ranges::count(model.state, part) > 0) smt::add_once(relevant_, part);
  }
  std::ranges::copy_if(method_.args, std::back_inserter(inputs_), [this](Term arg) { return usable(arg); });
  const std::vector<Observation> observations = observations_of(model, method);
  for (const Observation& observation : observations) {
    observed_.insert(observation.term);
    if (model.observers[observation.observer].method.empty()) continue;
    relevant_.push_back(results_.emplace_back(observation.term));
    if (!solved(observation.term)->args.empty()) by_results_.bind(solved(observation.term), observation.term);
  }
  for (const Observation& observation : observations) {
    if (usable(observation.term) &&
        roles_fit(model.observers[observation.observer], observation.args, method, roles)) {
      smt::add_once(inputs_, observation.term);
    }
  }
}

bool Material::can_name(Term term) const {
  const Terms named = smt::concat(smt::concat(model_.state, method_.args), results_);
  const Terms used = smt::variables(term);
  const auto has_own_name = [&named](Term variable) {
    return std::ranges::count(named, variable) == 1 &&
           std::ranges::count(named, variable->text, [](Term other) { return other->text; }) == 1;
  };
  const auto bears = [this](Term variable) { return std::ranges::count(relevant_, variable) > 0; };
  if (std::ranges::none_of(used, bears) || !std::ranges::all_of(used, has_own_name)) return false;
  const auto idle_component = [&](Term variable) { return !bears(variable); };
  const auto busy_component = [&](Term variable) {
    return bears(variable) && std::ranges::count(model_.state, variable) > 0;
  };
  return std::ranges::none_of(used, idle_component) || std::ranges::any_of(used, busy_component);
}

bool Material::usable(Term term) {
  if (!can_name(term)) return false;
  try {
    cpp_.take_uses();
    cpp_.write_guard(term);
    const CppExpressions::Uses uses = cpp_.take_uses();
    if (lists_observers(model_)) return !uses.declared_functions && !uses.builds_or_unwraps;
    return std::ranges::none_of(uses.asked, [this](Term asked) {
      return asked.is(smt::Op::Apply) && !asked->args.empty() && !observed_.contains(asked);
    });
  } catch (const NotComputable&) {
    return false;
  }
}

Term Material::as_guard(Term predicate) {
  if (usable(predicate)) return predicate;
  const Term defined = field_guards(predicate, [this](Term part) { return observed_.contains(part); });
  return !defined.is_true() && usable(defined && predicate) ? defined && predicate : Term();
}

Term Material::key_condition(Term term) {
  const Term never = model_.store->boolean(false);
  if (!term->open.empty() || term->quantified || !(term.is(smt::Op::Literal) || can_name(term))) return never;
  const auto is_observed = [this](Term part) { return observed_.contains(part); };
  const auto is_withheld = [&](Term part) {
    return part.is(smt::Op::Apply) && !is_observed(part) &&
           std::ranges::count(model_.hashes, part->function) == 0;
  };
  if (lists_observers(model_) &&
      std::ranges::any_of(smt::subterms({term}, std::not_fn(is_observed)), is_withheld))
    return never;
  const Term defined = field_guards(term, is_observed);
  try {
    cpp_.take_uses();
    cpp_.write_guard(defined);
    // A key of several parts multiplies each by less than this.
    const Term scale = model_.store->integer(verify::max_locations * 4);
    cpp_.write_given(term.is(smt::SortKind::Int) ? term * scale : term, defined);
    return cpp_.take_uses().hands_over_sums ? never : defined;
  } catch (const NotComputable&) {
    return never;
  }
}

Terms Material::array_indices() const {
  Terms indices;
  for (const Term part : smt::subterms(effects_)) {
    if (!part.is(smt::Op::Select) && !part.is(smt::Op::Store)) continue;
    // A wrapper computes the observer as a whole, so an index inside it is not a key.
    const bool is_hidden = observed_.contains(part) && !part[1].is(smt::Op::Variable);
    if (!is_hidden && part[1]->open.empty() && can_name(part[1])) smt::add_once(indices, part[1]);
  }
  return indices;
}

Terms Material::conditions() const {
  Terms conditions = branch_conditions(effects_);
  for (const Term result : std::span(effects_).first(method_.results.size())) {
    if (result.is(smt::SortKind::Bool)) conditions.push_back(result);
  }
  return smt::concat(conditions, atoms_of(effects_));
}

Terms Material::own_conditions() const {
  Terms stays;
  for (std::size_t c = 0; c < next_.size(); ++c) stays.push_back(unchanged(model_.state[c], next_[c]));
  Terms all = smt::concat(conditions(), atoms_by_branch(atoms_of(effects_)));
  all.push_back(conjunction(*model_.store, stays));
  return smt::concat(all, atoms_of(stays));
}

Term Material::after_call(Term condition) const {
  const Term later = smt::Substitution(model_.state, next_)(condition);
  return smt::mentions(later, model_.next) ? Term() : later;
}

}  // namespace proust::synth
