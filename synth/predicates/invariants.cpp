#include "synth/predicates/invariants.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;
using smt::Terms;

// `claim` at the keys of `accesses`. Null unless its variables serve only as keys, and the cases are few.
Term at_named_cells(Term claim, const Terms& accesses) {
  constexpr std::size_t most_instances = 400;
  Terms variables;
  for (; claim.is(Op::Forall); claim = claim[1]) variables.push_back(claim[0]);
  if (claim->quantified) return {};
  const Terms parts = smt::subterms({claim});
  Terms instances{claim};
  for (const Term variable : variables) {
    Terms keys;
    for (const Term part : parts) {
      if (std::ranges::count(part->args, variable) == 0) continue;
      if (!part.is(Op::Select) || part[1] != variable) return {};
      for (const Term access : accesses) {
        if (access[0]->sort == part[0]->sort) smt::add_once(keys, access[1]);
      }
    }
    if (instances.size() * keys.size() > most_instances) return {};
    Terms longer;
    for (const Term key : keys) longer = smt::concat(longer, smt::Substitution({variable}, {key})(instances));
    instances = std::move(longer);
  }
  return conjunction(claim.store(), instances);
}

}  // namespace

Term with_invariant_by_cells(const verify::Model& model, Term formula) {
  const Term rest = without_quantified_invariant(model, formula);
  if (rest == formula || rest->quantified) return formula;
  Terms accesses = smt::subterms({rest});
  std::erase_if(accesses, [](Term part) { return !part.is(Op::Select) && !part.is(Op::Store); });
  Terms claims = smt::conjuncts(model.invariant);
  for (Term& claim : claims) {
    claim = at_named_cells(claim, accesses);
    if (claim.is_null()) return formula;
  }
  return smt::Substitution({model.invariant}, {conjunction(*model.store, claims)})(formula);
}

Term without_quantified_invariant(const verify::Model& model, Term formula) {
  Terms kept = smt::conjuncts(model.invariant);
  if (std::erase_if(kept, [](Term part) { return part->quantified; }) == 0) return formula;
  return smt::Substitution({model.invariant}, {conjunction(*model.store, kept)})(formula);
}

}  // namespace proust::synth
