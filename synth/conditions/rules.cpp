#include "synth/conditions/rules.hpp"

#include <algorithm>

#include "synth/predicates/atoms.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

Term joined(Op connective, const Terms& parts) {
  Terms operands;
  for (const Term part : parts)
    operands = smt::concat(operands, part.is(connective) ? part->args : Terms{part});
  return make(connective, operands);
}

Term literal_formula(Term predicate, bool positive) {
  if (positive) return predicate;
  if (predicate.is(Op::Lt)) return le(predicate[1], predicate[0]);
  return predicate.is(Op::BvUlt) ? make(Op::BvUle, {predicate[1], predicate[0]}) : !predicate;
}

bool has_literal(const Rule& rule, const Rule::Literal& literal) {
  return !rule.equivalence && std::ranges::count(rule.literals, literal) > 0;
}

// "One of `rules` applies" if their outcome is true, and "none applies" if it is false.
Term group_formula(std::vector<Rule> rules, bool outcome, const Terms& predicates, smt::TermStore& store) {
  const Op outer = outcome ? Op::Or : Op::And;
  const Op inner = outcome ? Op::And : Op::Or;
  const auto written = [&](const Rule::Literal& literal, bool truth) {
    return literal_formula(predicates[literal.predicate], literal.positive == truth);
  };
  Terms parts{store.boolean(!outcome)};
  while (!rules.empty()) {
    const std::vector<Rule::Literal> literals = rules.front().literals;
    if (literals.empty()) return store.boolean(outcome);
    if (rules.front().equivalence) {
      parts.push_back(eq(written(literals[0], true), written(literals[1], outcome)));
      rules.erase(rules.begin());
      continue;
    }
    const Rule::Literal shared = std::ranges::max(literals, {}, [&](const Rule::Literal& literal) {
      return std::ranges::count_if(rules, [&](const Rule& rule) { return has_literal(rule, literal); });
    });
    std::vector<Rule> rests;
    for (const Rule& rule : rules) {
      if (has_literal(rule, shared)) std::erase(rests.emplace_back(rule).literals, shared);
    }
    std::erase_if(rules, [&](const Rule& rule) { return has_literal(rule, shared); });
    parts.push_back(
        joined(inner, {written(shared, outcome), group_formula(rests, outcome, predicates, store)}));
  }
  return joined(outer, parts);
}

}  // namespace

Term to_formula(const DecisionList& list, const Terms& predicates, smt::TermStore& store) {
  Term formula = store.boolean(list.otherwise);
  for (auto end = list.rules.end(); end != list.rules.begin();) {
    const bool outcome = std::prev(end)->outcome;
    auto begin = end;
    while (begin != list.rules.begin() && std::prev(begin)->outcome == outcome) --begin;
    formula = joined(outcome ? Op::Or : Op::And,
                     {group_formula({begin, end}, outcome, predicates, store), formula});
    end = begin;
  }
  return formula;
}

std::size_t count_atoms(Term formula) {
  constexpr std::size_t most = 1'000'000'000;  // Shared subterms can stand for exponentially many.
  const Terms listed = atoms_of({formula});
  const smt::TermSet atoms(listed.begin(), listed.end());
  std::unordered_map<Term, std::size_t> counts;
  for (const Term part : smt::subterms({formula})) {
    std::size_t count = !part.is(Op::Not) && atoms.contains(unsigned_form(part)) ? 1 : 0;
    for (const Term arg : part->args) count = std::min(most, count + counts.at(arg));
    counts[part] = count;
  }
  return counts.at(formula);
}

}  // namespace proust::synth
