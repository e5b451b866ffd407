#include "verifier/smt/solver/weakening.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {

bool is_nonlinear(Term term) {
  if (term.is(Op::Mul) || term.is(Op::RealMul)) return !term[0].is(Op::Literal) && !term[1].is(Op::Literal);
  return (term.is(Op::Div) || term.is(Op::Mod) || term.is(Op::RealDiv)) && !term[1].is(Op::Literal);
}

Term with_opaque_remainders(Term formula) {
  TermStore& store = formula.store();
  const Function* remainder =
      store.declare_function("remainder", {store.int_sort(), store.int_sort()}, store.int_sort());
  Terms parts;
  Terms remainders;
  Terms run_starts;
  const Term weaker = rewrite(formula, [&](Term part) {
    if (part.is(Op::Add) && !part[1].is(Op::Literal) && std::ranges::count(remainders, part[0]) > 0)
      add_once(run_starts, part[0]);
    if (!part.is(Op::Mod) || !part[1].is(Op::Literal) || part[1]->number <= 0) return part;
    const Term opaque = call(remainder, part->args);
    if (!opaque->open.empty()) return opaque;
    parts.push_back(between(0, opaque, part[1]->number - 1));
    return remainders.emplace_back(opaque);
  });
  // Where a run of stripes is counted off from a remainder, it matters that remainders rise with their
  // numbers.
  for (const Term start : run_starts) {
    const Integer& modulus = start[1]->number;
    for (const Term other : remainders) {
      if (other == start || other[1] != start[1]) continue;
      for (const Term reached : {start + (other[0] - start[0]), start + (other[0] - start[0]) - modulus})
        parts.push_back(implies(between(0, reached, modulus - 1), eq(other, reached)));
    }
  }
  return parts.empty() ? weaker : weaker && conjunction(store, parts);
}

Terms without_premises(Term formula) {
  if (!formula->quantified) return {};
  const Terms parts = conjuncts(formula);
  const auto is_premise = [](Term part) { return part->quantified && !part.is(Op::Not); };
  // A method's relation speaks of more variables than the invariant, and a proof cannot do without it.
  std::size_t fewest = SIZE_MAX;
  for (const Term part : parts) {
    if (is_premise(part)) fewest = std::min(fewest, variables(part).size());
  }
  Terms weaker;
  for (const std::size_t most : {SIZE_MAX, fewest}) {
    Terms kept = parts;
    if (std::erase_if(kept, [&](Term part) { return is_premise(part) && variables(part).size() <= most; }) >
        0)
      add_once(weaker, conjunction(formula.store(), kept));
  }
  return weaker;
}

Term without_array_definitions(Term formula) {
  Terms parts = conjuncts(formula);
  const auto defines_unused_array = [&parts](Term part) {
    Terms keys;
    Term body = part;
    for (; body.is(Op::Forall); body = body[1]) keys.push_back(body[0]);
    for (std::size_t side = 0; side < 2 && !keys.empty() && body.is(Op::Eq); ++side) {
      Terms indices;
      Term array = body[side];
      for (; array.is(Op::Select); array = array[0]) indices.push_back(array[1]);
      const auto uses_it = [&](Term other) { return other != part && mentions(other, {array}); };
      if (array.is(Op::Variable) && std::ranges::is_permutation(indices, keys) && !uses_it(body[1 - side]) &&
          std::ranges::none_of(parts, uses_it))
        return true;
    }
    return false;
  };
  for (auto found = parts.begin();
       (found = std::ranges::find_if(parts, defines_unused_array)) != parts.end();)
    parts.erase(found);
  return parts.size() == conjuncts(formula).size() ? formula : conjunction(formula.store(), parts);
}

}  // namespace proust::smt
