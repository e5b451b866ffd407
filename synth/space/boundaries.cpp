#include "synth/space/boundaries.hpp"

#include <algorithm>
#include <utility>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;

// A constant plus multiples of other terms, in order of appearance.
struct Sum {
  static constexpr std::size_t max_depth = 8;

  void add(Term term, const Integer& factor, std::size_t depth = 0) {
    if (term.is(Op::Literal)) {
      constant = constant + factor * term->number;
    } else if ((term.is(Op::Add) || term.is(Op::Sub)) && depth < max_depth) {
      add(term[0], factor, depth + 1);
      add(term[1], term.is(Op::Add) ? factor : -factor, depth + 1);
    } else if (term.is(Op::Neg) && depth < max_depth) {
      add(term[0], -factor, depth + 1);
    } else {
      Integer& own = factor_of(term);
      own = own + factor;
    }
  }

  Integer& factor_of(Term term) {
    const auto found = std::ranges::find(parts, term, &std::pair<Term, Integer>::first);
    return found == parts.end() ? parts.emplace_back(term, 0).second : found->second;
  }

  [[nodiscard]] Term times(const Integer& sign, smt::TermStore& store) const {
    Term total = store.integer(0);
    for (const auto& [term, factor] : parts) {
      if (factor * sign > 0) total = total + store.integer(factor.abs()) * term;
    }
    for (const auto& [term, factor] : parts) {
      if (factor * sign < 0) total = total - store.integer(factor.abs()) * term;
    }
    return total + constant * sign;
  }

  std::vector<std::pair<Term, Integer>> parts;
  Integer constant = 0;
};

}  // namespace

Drift drift_of(const verify::Model& model, Term component) {
  smt::Terms relations;
  for (const verify::Method& method : model.methods) relations.push_back(method.relation);
  Drift drift;
  for (const Term part : smt::subterms(relations)) {
    if (!part.is(Op::Add) || part[0] != component || !part[1].is(Op::Literal)) continue;
    (part[1]->number > 0 ? drift.rises : drift.falls) = true;
  }
  return drift;
}

smt::Terms boundaries_in(Term atom, Term position, Drift drift) {
  if ((!atom.is(Op::Lt) && !atom.is(Op::Le) && !atom.is(Op::Eq)) || atom[0]->sort != position->sort)
    return {};
  Sum excess;  // The atom says that this is at most 0, or is 0.
  excess.add(atom[0], 1);
  excess.add(atom[1], -1);
  if (atom.is(Op::Lt)) excess.constant = excess.constant + 1;
  const Integer slope = std::exchange(excess.factor_of(position), 0);
  const Term root = excess.times(-slope, atom.store());
  if (slope.abs() != 1 || root.is(Op::Literal) || mentions(root, {position})) return {};
  if (atom.is(Op::Eq)) return {root};
  const Term last_below = slope > 0 ? root : root - 1;
  smt::Terms found;
  if (drift.rises || !drift.falls) found.push_back(last_below);
  if (drift.falls) found.push_back(last_below + 1);
  return found;
}

}  // namespace proust::synth
