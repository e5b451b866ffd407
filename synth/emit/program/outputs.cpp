#include "synth/emit/program/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using verify::OutputRule;

// Null unless a quantifier gives the output.
Term by_elements(const OutputRule& rule, Forms& forms) {
  if (!rule.element.is_null()) return forms.lambda(rule.output->sort, {rule.key}, rule.element);
  return rule.cell.is_null() ? Term() : forms.lambda(rule.output->sort, rule.cell_keys, rule.cell);
}

// The solver knows nothing of the arrays that quantifiers give, so they must be looked into first.
Term for_solver(Term formula, Normalizer& normal) {
  return smt::contains(formula, [](Term part) { return form_of(part) == Form::lambda; }) ? normal(formula)
                                                                                         : formula;
}

bool is_about_many_cells(Term part, const verify::Model& model) {
  return (part.is(Op::Forall) || (part.is(Op::Eq) && is_split(part[0]->sort))) && mentions(part, model.next);
}

// Whether `part` says what a whole array becomes. Code cannot test that to find out which case it is in.
bool defines_an_array(Term part, const verify::Model& model) {
  return smt::contains(part, [&model](Term inner) { return is_about_many_cells(inner, model); });
}

bool says_nothing(const OutputRule& rule) {
  return rule.value.is_null() && rule.element.is_null() && rule.cell.is_null();
}

// A guess, for the solver to confirm. A component that the relation leaves open stays as it is, and a Bool
// stays open for now.
Term value_by(const OutputRule& rule, const verify::Model& model, Forms& forms) {
  if (says_nothing(rule) && rule.output.is(smt::SortKind::Bool)) return rule.output;
  const auto c = static_cast<std::size_t>(std::ranges::find(model.next, rule.output) - model.next.begin());
  if (c == model.next.size()) return rule.value.is_null() ? zero_of(rule.output->sort) : rule.value;
  if (says_nothing(rule)) return model.state[c];
  const Term array = by_elements(rule, forms);
  if (array.is_null()) return rule.value;
  return rule.value.is_null() ? array : ite(rule.known, rule.value, array);
}

// The likeliest reason why the guesses do not satisfy the relation.
std::string obstacle_to(const std::vector<OutputRule>& rules) {
  for (const OutputRule& rule : rules) {
    if (says_nothing(rule) && !rule.output.is(smt::SortKind::Bool))
      return fmt::format("no equation gives '{}'; write one", rule.output->text);
  }
  return "its equations do not give an outcome in every case; write each output as (= output term)";
}

class MethodSolver {
 public:
  MethodSolver(const verify::Model& model, const verify::Method& method, Normalizer& normal,
               const Prover& prover)
      : model_(model),
        method_(method),
        normal_(normal),
        prover_(prover),
        rules_(output_rules(model, method, [&model](Term part) { return defines_an_array(part, model); })) {}

  Outputs solve() {
    const Guess plain = guess(Term());
    const Term sought = output_without_equation();
    if (sought.is_null()) prover_.expect(follows(model_.store->boolean(true), plain), obstacle_to(rules_));
    if (sought.is_null() || prover_.shows(follows(model_.store->boolean(true), plain))) return plain.outputs;

    const Guess open = guess(sought);
    prover_.expect(follows(open.conditions, open), obstacle_to(rules_));
    Forms& forms = normal_.forms();
    const Term key = model_.store->bound(sought->text, sought->sort);
    const Term wanted = forms.binder(key, smt::Substitution({sought}, {key})(open.conditions));
    const smt::Substitution chosen({sought}, {forms.make(Form::choice, {wanted}, sought->sort)});
    return {chosen(open.outputs.next), chosen(open.outputs.results)};
  }

 private:
  // With the outputs put in.
  struct Guess {
    Outputs outputs;
    Term relation;
    Term conditions;  // The relation, but for what it says of whole arrays.
  };

  // `left_open` stays a variable.
  Guess guess(Term left_open) {
    smt::Substitution known;
    Terms flags;
    for (const OutputRule& rule : rules_) {
      if (rule.output == left_open) continue;
      const Term value = known(value_by(rule, model_, normal_.forms()));
      if (value == rule.output) flags.push_back(value);
      known.bind(rule.output, value);
    }
    const Term conditions = smt::rewrite(method_.relation, [this](Term part) {
      return is_about_many_cells(part, model_) ? model_.store->boolean(true) : part;
    });
    Guess all{{known(model_.next), known(method_.results)}, known(method_.relation), known(conditions)};
    // A Bool with no equation is true exactly if the relation allows that.
    for (; !flags.empty(); flags.pop_back()) {
      const Term allowed = smt::Substitution({flags.back()}, {model_.store->boolean(true)})(all.relation);
      const smt::Substitution settled({flags.back()}, {allowed});
      all = {{settled(all.outputs.next), settled(all.outputs.results)},
             settled(all.relation),
             settled(all.conditions)};
    }
    return all;
  }

  Term follows(Term given, const Guess& guessed) {
    return for_solver(implies(model_.valid(model_.state) && given, guessed.relation), normal_);
  }

  // The first scalar that the relation only describes, in some case at least, as it does "the lowest free
  // one".
  [[nodiscard]] Term output_without_equation() const {
    for (const OutputRule& rule : rules_) {
      if (!rule.output.is(smt::SortKind::Bool) && !is_split(rule.output->sort) && !rule.known.is_true() &&
          !prover_.shows(implies(model_.valid(model_.state), rule.known)))
        return rule.output;
    }
    return {};
  }

  const verify::Model& model_;
  const verify::Method& method_;
  Normalizer& normal_;
  const Prover& prover_;
  std::vector<OutputRule> rules_;
};

Terms by_equations(const verify::Model& model, Forms& forms) {
  const verify::Method creation{"initial", {}, {}, smt::Substitution(model.state, model.next)(model.initial)};
  smt::Substitution known;
  for (const OutputRule& rule : output_rules(model, creation)) {
    const Term array = by_elements(rule, forms);
    const Term value = !array.is_null()       ? array
                       : rule.value.is_null() ? zero_of(rule.output->sort)
                                              : rule.value;
    known.bind(rule.output, known(value));
  }
  return known(model.next);
}

// True if the values are those of a new object.
Term is_initial(const verify::Model& model, const Terms& first, Normalizer& normal) {
  const auto is_open = [&](Term value) {
    return value.is_null() || mentions(value, model.next) || mentions(value, model.state);
  };
  if (std::ranges::any_of(first, is_open)) return model.store->boolean(false);
  const Term wanted = smt::Substitution(model.state, first)(model.initial && model.invariant);
  return for_solver(implies(model.axioms, wanted), normal);
}

}  // namespace

bool Prover::shows(Term formula) const {
  return formula.is_true() || (decider != nullptr && !formula.is_false() &&
                               decider->status(!formula, deadline) == smt::Status::Unsat);
}

void Prover::expect(Term formula, const std::string& otherwise) const {
  if (formula.is_true()) return;
  const smt::Answer answer = decider->decide({!formula}, deadline);
  if (answer.status == smt::Status::Sat) throw NotComputable(otherwise);
  if (answer.status != smt::Status::Unsat)
    throw smt::SolverFailure("could not prove that the generated code follows the model: " + answer.reason);
}

Outputs solve_method(const verify::Model& model, const verify::Method& method, Normalizer& normal,
                     const Prover& prover) {
  return MethodSolver(model, method, normal, prover).solve();
}

Terms solve_initial(const verify::Model& model, Normalizer& normal, const Prover& prover) {
  Terms first = by_equations(model, normal.forms());
  if (prover.shows(is_initial(model, first, normal))) return first;
  const smt::Answer smallest = prover.decider->decide(
      {model.valid(model.state) && model.initial, smt::Query::Want::SmallWitness, model.state},
      prover.deadline);
  if (smallest.status == smt::Status::Unsat) throw NotComputable("no state satisfies it and the invariant");
  if (!smallest.witness) throw smt::SolverFailure("found no initial state: " + smallest.reason);
  for (std::size_t c = 0; c < first.size(); ++c) first[c] = term_of(smallest.witness->get(model.state[c]));
  prover.expect(is_initial(model, first, normal),
                "a component depends on a constant but has no equation; write one");
  return first;
}

}  // namespace proust::synth
