#include "synth/predicates/atoms.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

bool is_connective(Term term) {
  if (term.is(Op::Eq)) return term[0].is(smt::SortKind::Bool);
  return term.is(Op::Not) || term.is(Op::And) || term.is(Op::Or) || term.is(Op::Ite) || term.is(Op::Forall);
}

Term unchanged_within(Term before, Term after, std::size_t depth) {
  if (depth == 0) return eq(before, after);
  const auto inner = [depth](Term a, Term b) { return unchanged_within(a, b, depth - 1); };
  if (after.is(Op::Ite)) {
    const Term then = inner(before, after[1]);
    const Term otherwise = inner(before, after[2]);
    if (then.is_true()) return after[0] || otherwise;
    return otherwise.is_true() ? !after[0] || then : ite(after[0], then, otherwise);
  }
  if (after.is(Op::Store)) return inner(before, after[0]) && inner(select(before, after[1]), after[2]);
  if ((after.is(Op::Add) || after.is(Op::Sub)) && after[0] == before) {
    return eq(after[1].is(Op::Neg) ? after[1][0] : after[1], before.store().integer(0));
  }
  if ((after.is(Op::And) || after.is(Op::Or)) && std::ranges::count(after->args, before) > 0) {
    Terms others = after->args;
    std::erase(others, before);
    return after.is(Op::And) ? !before || make(Op::And, others) : before || !make(Op::Or, others);
  }
  if (after.is(Op::Add) && after[1] == before) return eq(after[0], before.store().integer(0));
  return eq(before, after);
}

}  // namespace

Term unsigned_form(Term predicate) {
  if (predicate.is(Op::Not)) predicate = predicate[0];
  if (predicate.is(Op::Le)) return lt(predicate[1], predicate[0]);
  return predicate.is(Op::BvUle) ? make(Op::BvUlt, {predicate[1], predicate[0]}) : predicate;
}

Terms atoms_of(const Terms& terms) {
  Terms atoms;
  smt::TermSet seen;
  for (const Term part : smt::subterms(terms)) {
    if (!part.is(smt::SortKind::Bool) || part.is(Op::Literal) || is_connective(part) || !part->open.empty())
      continue;
    if (seen.insert(unsigned_form(part)).second) atoms.push_back(unsigned_form(part));
  }
  return atoms;
}

Terms atoms_by_branch(const Terms& atoms) {
  Terms found;
  for (const Term atom : atoms) {
    for (const Term side : atom->args) {
      if (!side.is(Op::Ite)) continue;
      for (const Term branch : {side[1], side[2]}) found.push_back(smt::Substitution({side}, {branch})(atom));
    }
  }
  return atoms_of(found);
}

Terms branch_conditions(const Terms& terms) {
  Terms conditions;
  for (const Term part : smt::subterms(terms)) {
    if (part.is(Op::Ite) && part[0]->open.empty()) smt::add_once(conditions, unsigned_form(part[0]));
  }
  return conditions;
}

Term unchanged(Term before, Term after) {
  constexpr std::size_t max_depth = 8;  // Shared branches would otherwise be followed exponentially often.
  return unchanged_within(before, after, max_depth);
}

}  // namespace proust::synth
