#include "synth/emit/program/literals.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

// The value of `variable` at which `sum` is zero, if its factor is 1 or -1; `upper` if it is 1.
std::optional<Limit> root_in(Term sum, Term variable) {
  const Integer factor = factor_of(variable, sum).value_or(0);
  if (factor.abs() != 1) return std::nullopt;
  return Limit{collected(factor == 1 ? variable - sum : variable + sum), factor == 1};
}

}  // namespace

bool depends_on(Term term, const Terms& variables) {
  return std::ranges::find_first_of(term->open, variables) != term->open.end();
}

Terms literals_in(Term formula, const Terms& variables) {
  Terms literals;
  const auto add = [&](Term part) {
    for (const Term literal : literals_in(part, variables)) smt::add_once(literals, literal);
  };
  for (const Term part : smt::conjuncts(formula)) {
    const bool open = depends_on(part, variables);
    if (open && part.is(Op::Not) && part[0].is(Op::Or)) {
      for (const Term alternative : part[0]->args) add(!alternative);
    } else if (open && part.is(Op::Eq) && (part[0].is(Op::Construct) || part[1].is(Op::Construct)) &&
               !part[0].is(Op::Bound) && !part[1].is(Op::Bound)) {
      const Term made = part[part[0].is(Op::Construct) ? 0 : 1];
      const Term other = part[part[0].is(Op::Construct) ? 1 : 0];
      add(is_constructor(other, made->indices[0]));
      for (std::size_t f = 0; f < made->args.size(); ++f) add(eq(made[f], field(other, made->indices[0], f)));
    } else if (!part.is_true()) {
      smt::add_once(literals, part);
    }
  }
  return literals;
}

Term value_in(Term literal, Term variable) {
  if (!literal.is(Op::Eq) || !depends_on(literal, {variable})) return {};
  for (const std::size_t side : {0U, 1U}) {
    if (literal[side] == variable && !depends_on(literal[1 - side], {variable})) return literal[1 - side];
  }
  if (!literal[0].is(smt::SortKind::Int) || !variable.is(smt::SortKind::Int)) return {};
  const std::optional<Limit> root = root_in(literal[0] - literal[1], variable);
  return root ? root->value : Term();
}

std::optional<Limit> limit_in(Term literal, Term variable) {
  const bool negated = literal.is(Op::Not);
  const Term atom = negated ? literal[0] : literal;
  if ((!atom.is(Op::Le) && !atom.is(Op::Lt)) || !variable.is(smt::SortKind::Int)) return std::nullopt;
  const Term excess = negated ? atom[1] - atom[0] : atom[0] - atom[1];
  return root_in(atom.is(Op::Lt) != negated ? excess + 1 : excess, variable);
}

bool gives_a_value(Term atom, const Terms& variables) {
  if (!atom.is(Op::Eq) || !depends_on(atom, variables)) return false;
  return std::ranges::any_of(literals_in(atom, variables), [&](Term literal) {
    return std::ranges::any_of(variables,
                               [&](Term variable) { return !value_in(literal, variable).is_null(); });
  });
}

}  // namespace proust::synth
