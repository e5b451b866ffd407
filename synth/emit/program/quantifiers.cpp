#include "synth/emit/program/quantifiers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/program/literals.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {

using smt::Op;

Term Quantifiers::bound(Term term) {
  if (!term->quantified) return term;
  if (const auto known = bound_.find(term); known != bound_.end()) return known->second;
  Term result;
  if (form_of(term) == Form::choice) {
    result = choose(term);
  } else if (term.is(Op::Forall) && form_of(term[1]) != Form::pair) {
    result = for_all(term, false);
  } else {
    Terms operands;
    for (const Term operand : term->args) operands.push_back(bound(operand));
    result = rebuild(term, std::move(operands));
  }
  return bound_[term] = result;
}

// Looks for a counterexample, to this quantifier and to those right within it at once.
Term Quantifiers::for_all(Term quantifier, bool in_part) {
  smt::TermStore& store = quantifier.store();
  Terms variables;
  Terms literals{!quantifier};
  for (auto inner = literals.begin(); inner != literals.end();) {
    const Term universal = (*inner)[0];
    variables.push_back(store.bound(universal[0]->text, universal[0]->sort));
    *inner = !smt::instantiate(universal, variables.back());
    literals = literals_in(conjunction(store, literals), variables);
    inner = std::ranges::find_if(literals, [&](Term literal) {
      return literal.is(Op::Not) && literal[0].is(Op::Forall) && depends_on(literal, variables);
    });
  }
  const Term refuted = conjunction(store, literals);
  Terms refutations;
  for (Case& found : cover_.cases(variables, refuted)) {
    Term here = smt::Substitution(variables, found.values)(refuted);
    if (!found.endless.empty())
      here = cover_.far_out_stands_for_all(found) ? cover_.far_out(found, here) : Term();
    if (here.is_null() && in_part) continue;
    if (here.is_null()) {
      throw NotComputable(fmt::format(
          "a quantifier over '{}' has no end of values to try; bound it on both sides, or let it ask only "
          "about entries that differ from their first value",
          found.endless.front()->text));
    }
    found.require(here);
    refutations.push_back(has_a_round(found));
  }
  return !disjunction(store, refutations);
}

Term Quantifiers::has_a_round(const Case& found) {
  Term inner = found.guard.store().boolean(true);
  for (auto loop = found.loops.rbegin(); loop != found.loops.rend(); ++loop) {
    const Term round = forms_.test(Form::within, {bound(loop->head), !(bound(loop->guard) && inner)});
    inner = !smt::forall(keys_of_head(loop->head), round);
  }
  return bound(found.guard) && inner;
}

Term Quantifiers::choose(Term choice) {
  const Term variable = choice.store().bound(choice[0][0]->text, choice->sort);
  const Term wanted = body_at(choice[0], variable);
  std::vector<Case> cases = cover_.cases({variable}, wanted);
  // "The lowest free key" has no upper limit, but a count from its lower one ends soon after the stored keys.
  const auto starts_somewhere = [&](const Case& own) {
    return std::ranges::any_of(own.limits, [&](Term literal) {
      const std::optional<Limit> limit = limit_in(literal, variable);
      return limit && !limit->upper;
    });
  };
  if (std::ranges::any_of(cases, starts_somewhere))
    cases =
        cover_.cases({variable}, wanted && lt(variable, choice.store().integer(Integer::power_of_two(64))));
  Term chosen = forms_.make(Form::no_outcome, {}, choice->sort);
  for (auto found = cases.rbegin(); found != cases.rend(); ++found) {
    if (!found->endless.empty() || found->loops.size() > 1) {
      throw NotComputable(
          fmt::format("no equation gives '{}'; write one, or bound it on both sides", variable->text));
    }
    found->require(smt::Substitution({variable}, found->values)(wanted));
    Term value = bound(found->values.front());
    if (!found->loops.empty()) {
      const Loop& loop = found->loops.front();
      const Term round = forms_.test(Form::within, {bound(loop.head), !bound(loop.guard), value});
      value = forms_.make(Form::witness, {smt::forall(keys_of_head(loop.head), round)}, choice->sort);
    }
    // The last search may as well throw itself.
    chosen = ite(found == cases.rbegin() ? bound(found->guard) : has_a_round(*found), value, chosen);
  }
  return chosen;
}

}  // namespace proust::synth
