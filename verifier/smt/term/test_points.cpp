#include "verifier/smt/term/test_points.hpp"

#include <span>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/dependence.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {

std::optional<Terms> boundaries_of(Term variable, Term formula) {
  Dependence dependence = dependence_on(variable, formula);
  if (!dependence.exact() || !dependence.lookups.empty() || dependence.linked.size() > 1) return std::nullopt;
  return std::move(dependence.boundaries);
}

std::optional<Terms> support_of(Term variable, Term formula) {
  const TermSet dependent = dependents(formula, {variable});
  std::unordered_map<Term, Terms> supports;
  const auto join_supports = [&](Term owner, std::span<const Term> cases) {
    Terms points;
    for (const Term each : cases) {
      if (!supports.contains(each)) return;
      for (const Term point : supports.at(each)) add_once(points, point);
    }
    supports.emplace(owner, std::move(points));
  };
  for (const Term part : subterms({formula}, [](Term term) { return !term.is(Op::Forall); })) {
    if (part.is_false()) {
      supports[part] = {};
    } else if (part.is(Op::Eq) && (part[0] == variable || part[1] == variable)) {
      const Term other = part[part[0] == variable ? 1 : 0];
      if (!dependent.contains(other)) supports[part] = {other};
    } else if (part.is(Op::And)) {
      for (const Term conjunct : part->args) join_supports(part, {&conjunct, 1});
    } else if (part.is(Op::Or)) {
      join_supports(part, part->args);
    } else if (part.is(Op::Ite)) {
      join_supports(part, std::span(part->args).subspan(1));
    } else if (part.is(Op::Not) && part[0].is(Op::Eq)) {  // Two formulas that differ: one of them is true.
      join_supports(part, part[0]->args);
    }
  }
  return supports.contains(formula) ? std::optional(supports.at(formula)) : std::nullopt;
}

Term eliminate_quantifiers(Term formula) {
  // Each elimination multiplies its body, so nested ones need a bound on the whole.
  constexpr std::size_t most_new_terms = 2000;
  if (!formula->quantified) return formula;
  return rewrite(formula, [](Term part) {
    if (!part.is(Op::Forall) || !part[0].is(SortKind::Int) || part[1]->quantified) return part;
    const std::optional<Terms> boundaries = boundaries_of(part[0], part[1]);
    if (!boundaries || 3 * boundaries->size() * subterms({part}).size() > most_new_terms) return part;
    Terms trials;
    for (const Term boundary : boundaries->empty() ? Terms{part.store().integer(0)} : *boundaries) {
      for (const Term point : {boundary - 1, boundary, boundary + 1})
        trials.push_back(instantiate(part, point));
    }
    return conjunction(part.store(), trials);
  });
}

}  // namespace proust::smt
