#include "synth/emit/program/program.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/wrapper/interface.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/model/signature.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

bool applies_a_function(Term term) {
  return term.is(smt::Op::Apply) && !term->args.empty() && !form_of(term);
}

void expect_no_declared_function(const Terms& terms) {
  for (const Term part : smt::subterms(terms)) {
    if (applies_a_function(part))
      throw NotComputable(
          fmt::format("'{}' is declared but not defined; give it a define-fun", part->function->name));
  }
}

template <class Work>
auto or_refuse(const verify::Model& model, std::size_t at, const std::string& what, Work work) {
  try {
    return work();
  } catch (const NotComputable& error) {
    refuse_program(model, at, what, error.what());
  }
}

// The assertions that a constructor can check. The others must hold whatever hash stands for each function.
Term checkable_axioms(const verify::Model& model, const Prover& prover) {
  smt::TermStore& store = *model.store;
  Terms checked;
  Terms others;
  for (const Term axiom : smt::conjuncts(model.axioms))
    (axiom->quantified || smt::contains(axiom, applies_a_function) ? others : checked).push_back(axiom);
  Term known = conjunction(store, checked);
  for (const Term declared : declarations_of(model)) {
    if (declared->args.empty() || !declared.is(smt::SortKind::Int)) continue;
    Terms keys;
    for (const Term key : declared->args) keys.push_back(store.bound("key", key->sort));
    known = known && smt::forall(keys, le(store.integer(0), smt::call(declared->function, keys)));
  }
  for (const Term axiom : others)
    prover.expect(implies(known, axiom),
                  "a constructor cannot check " + excerpt(axiom) + "; assert only of constants");
  return conjunction(store, checked);
}

Check check_of(Term wanted, Lowering& lower) {
  const Term always = wanted.store().boolean(true);
  if (smt::contains(wanted, applies_a_function)) return {wanted, always};
  Term over_cells = always;
  try {
    over_cells = lower.cells.read(wanted);
    return {wanted, lower.quantifiers.bound(over_cells), true};
  } catch (const NotComputable&) {
    if (!over_cells.is(smt::Op::Forall)) return {wanted, always};
  }
  try {
    return {wanted, lower.quantifiers.bound_in_part(over_cells)};
  } catch (const NotComputable&) {
    return {wanted, always};
  }
}

// If not, it is the same in every object, and need not be saved.
bool is_used(Term component, const Terms& state, const std::vector<Outputs>& methods) {
  Terms effects;
  for (const Outputs& outputs : methods) {
    effects = smt::concat(effects, outputs.results);
    for (std::size_t c = 0; c < state.size(); ++c) {
      if (outputs.next[c] != state[c]) effects.insert(effects.end(), {state[c], outputs.next[c]});
    }
  }
  return std::ranges::count(smt::subterms(effects), component) > 0;
}

// The conditions for each method. A model must ask for them, since a helper of its own may have such a name.
std::vector<Terms> conditions_to_fit(const verify::Model& model) {
  std::vector<Terms> all(model.methods.size());
  const auto listed = model.script.infos.find(":proust-fits");
  if (listed == model.script.infos.end()) return all;
  for (const std::string& name : words(listed->second.value)) {
    const auto method = std::ranges::find(model.methods, name, &verify::Method::name);
    const std::string function = name + std::string(verify::fits_suffix);
    const smt::Script::Entry* entry = model.script.find(function);
    if (method == model.methods.end() || entry == nullptr) {
      model.source->fail(
          listed->second.value_at,
          printable(method == model.methods.end() ? fmt::format("'{}' is no method", name)
                                                  : fmt::format("'{}' has no define-fun", function)));
    }
    all[static_cast<std::size_t>(method - model.methods.begin())] =
        smt::conjuncts(verify::bind_by_name(model, *entry, {}, smt::concat(model.state, method->args)));
  }
  return all;
}

std::string method_named(const verify::Method& method) { return "the method '" + method.name + "'"; }

}  // namespace

void refuse_program(const verify::Model& model, std::size_t at, const std::string& what,
                    std::string_view why) {
  const std::string reason = printable(fmt::format("cannot generate code for {}: {}", what, why));
  throw NoProgram(
      model.source->diagnostic(at, "error", reason + ". Or wrap a class of your own, with --emit wrapper"),
      reason);
}

Program::Program(const verify::CheckedModel& checked, smt::Decider& decider, Deadline deadline)
    : checked_(checked), model_(checked_), constants_(declarations_of(model_)), prover_{&decider, deadline} {
  const verify::Model& model = model_;
  if (model.initial.is_null()) {
    throw InputError(fmt::format("{}: error: a generated object needs a state to start in; define `initial`",
                                 model.source->name()));
  }
  std::erase_if(constants_, applies_a_function);
  for (const Term constant : constants_) {
    const std::string& name = constant->function->name;
    or_refuse(model, place_of(model, name), "the constant '" + name + "'", [&] { expect_value(constant); });
  }
  lower_ = or_refuse(model, place_of(model, "initial"), "`initial`", [&] {
    first_ = solve_initial(model, normal_, prover_);
    expect_no_declared_function(first_);
    return std::make_unique<Lowering>(model, first_, normal_, prover_);
  });
  const Term axioms = or_refuse(model, 0, "the assertions", [&] { return checkable_axioms(model, prover_); });
  std::vector<Outputs> outputs;
  for (const verify::Method& method : model.methods) {
    or_refuse(model, method.at, method_named(method), [&] {
      for (const Term term : smt::concat(method.args, method.results)) expect_value(term);
      outputs.push_back(solve_method(model, method, normal_, prover_));
      expect_no_declared_function(smt::concat(outputs.back().results, outputs.back().next));
    });
  }
  for (bool done = false; !done;) {
    try {
      lower_all(outputs, axioms);
      done = true;
    } catch (const Cells::NewLayer&) {
      routines_.clear();  // Each method must read the layer, also those before the one that fills it.
    }
  }
  for (Routine& routine : routines_)
    offer_additions(routine.fits, routine.results, routine.assignments, *lower_, totals_);
  prover_.decider = nullptr;
}

void Program::lower_all(const std::vector<Outputs>& outputs, Term axioms) {
  const std::vector<Terms> fits = conditions_to_fit(model_);
  Lowering& lower = *lower_;
  for (std::size_t m = 0; m < outputs.size(); ++m) {
    or_refuse(model_, model_.methods[m].at, method_named(model_.methods[m]), [&] {
      Routine& routine = routines_.emplace_back();
      for (const Term result : outputs[m].results) routine.results.push_back(lower(result));
      expect_no_declared_function(fits[m]);
      for (const Term each : fits[m]) routine.fits.push_back(lower(each));
      routine.assignments = assignments_of(model_.state, outputs[m].next, lower);
    });
  }
  requirement_ = or_refuse(model_, 0, "the assertions", [&] { return lower(axioms); });
  for (const Term component : smt::concat(model_.state, lower.cells.layers())) {
    try {
      outlines_.push_back(outline_of(component, lower));
    } catch (const NotComputable& error) {
      if (is_used(component, model_.state, outputs))
        refuse_program(model_, place_of(model_, "initial"), "the component '" + component->text + "'",
                       error.what());
    }
  }
  for (const Term wanted : smt::conjuncts(model_.invariant)) {
    if (!wanted.is_true()) checks_.push_back(check_of(wanted, lower));
  }
}

std::vector<Row> Program::lower(const std::vector<Row>& rows) {
  std::vector<Row> lowered;
  for (const Row& row : rows) {
    const verify::Method& method = model_.methods[row.method];
    lowered.push_back(or_refuse(model_, method.at, "the locations of '" + method.name + "'", [&] {
      const smt::Substitution returned(method.results, routines_[row.method].results);
      const auto over_cells = [&](Term term) { return returned((*lower_)(term)); };
      return Row{row.method, row.mode, over_cells(row.guard), over_cells(row.first), over_cells(row.last)};
    }));
  }
  return lowered;
}

}  // namespace proust::synth
