#include "synth/translate/fields.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;
using smt::Terms;

Terms evaluated_parts(Term term, const smt::TermTest& is_leaf) {
  Terms parts = smt::subterms({term}, [&is_leaf](Term part) { return !is_leaf(part); });
  std::erase_if(parts, is_leaf);
  return parts;
}

bool is_partial(Term term) { return term.is(Op::Field) && term[0]->sort->constructors.size() > 1; }

// The condition under which evaluating the last of `parts` comes to `field`.
Term reaches(Term field, const Terms& parts) {
  smt::TermStore& store = field.store();
  std::unordered_map<Term, Term> when{{field, store.boolean(true)}};
  for (const Term part : parts) {
    Terms ways;
    Term arrives = store.boolean(true);
    for (std::size_t i = 0; i < part->args.size(); ++i) {
      if (part.is(Op::Ite) && i > 0) arrives = i == 1 ? part[0] : !part[0];
      if (when.contains(part[i])) ways.push_back(arrives && when.at(part[i]));
      if (part.is(Op::And) || part.is(Op::Or)) arrives = arrives && (part.is(Op::And) ? part[i] : !part[i]);
    }
    if (!ways.empty()) when.emplace(part, disjunction(store, ways));
  }
  return when.at(parts.back());
}

// `formula`, simplified for a `value` that was made by `constructor`.
Term supposing(Term formula, Term value, std::size_t constructor) {
  return smt::rewrite(formula, [&](Term part) {
    if (part.is(Op::Test) && part[0] == value) return value.store().boolean(part->indices[0] == constructor);
    if (!part.is(Op::Eq) || (part[0] != value && part[1] != value)) return part;
    const Term other = part[part[0] == value ? 1 : 0];
    const bool settled = other.is(Op::Construct) && (other->indices[0] != constructor || other->args.empty());
    return settled ? value.store().boolean(other->indices[0] == constructor) : part;
  });
}

}  // namespace

Term unguarded_field(Term term, Term given, const smt::TermTest& is_leaf) {
  const Terms parts = evaluated_parts(term, is_leaf);
  for (const Term part : parts) {
    if (!is_partial(part)) continue;
    const Term taken = given && reaches(part, parts);
    for (std::size_t other = 0; other < part[0]->sort->constructors.size(); ++other) {
      if (other != part->indices[0] && !supposing(taken, part[0], other).is_false()) return part;
    }
  }
  return {};
}

Term field_guards(Term term, const smt::TermTest& is_leaf) {
  Terms tests;
  const auto next = [&] { return unguarded_field(term, conjunction(term.store(), tests), is_leaf); };
  for (Term field = next(); !field.is_null(); field = next()) {
    const Term test = is_constructor(field[0], field->indices[0]);
    if (std::ranges::count(tests, test) > 0) return term.store().boolean(false);
    tests.push_back(test);
  }
  return conjunction(term.store(), tests);
}

}  // namespace proust::synth
