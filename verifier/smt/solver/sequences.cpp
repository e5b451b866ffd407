#include "verifier/smt/solver/sequences.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

// Looking through nested operators saves rounds of instantiation. Each has facts of its own too.
constexpr std::size_t most_unfolded = 6;

// Null for a sequence that is not built by an operator.
Term built_length(Term sequence) {
  TermStore& store = sequence.store();
  const Term zero = store.integer(0);
  switch (sequence->op) {
    case Op::SeqEmpty: return zero;
    case Op::SeqUnit: return store.integer(1);
    case Op::SeqConcat: return length(sequence[0]) + length(sequence[1]);
    case Op::SeqExtract: {
      const Term count = sequence[2];
      const Term left = length(sequence[0]) - sequence[1];
      return ite(is_position(sequence[0], sequence[1]) && lt(zero, count), ite(le(count, left), count, left),
                 zero);
    }
    default: return {};
  }
}

// `at` is a position in the sequence.
Term built_element(Term sequence, Term at, std::size_t depth) {
  if (depth == 0) return nth(sequence, at);
  const auto of = [depth](Term part, Term position) { return built_element(part, position, depth - 1); };
  switch (sequence->op) {
    case Op::SeqUnit: return sequence[0];
    case Op::SeqConcat: {
      const Term split = sequence[0].is(Op::SeqUnit) ? at.store().integer(1) : length(sequence[0]);
      return ite(lt(at, split), of(sequence[0], at), of(sequence[1], at - split));
    }
    case Op::SeqExtract: return of(sequence[0], at + sequence[1]);
    case Op::Ite: return ite(sequence[0], of(sequence[1], at), of(sequence[2], at));
    default: return nth(sequence, at);
  }
}

Term facts_about_sequence(Term sequence) {
  TermStore& store = sequence.store();
  const Term size = built_length(sequence);
  if (size.is_null()) return le(store.integer(0), length(sequence));
  const Term at = store.bound("at", store.int_sort());
  return eq(length(sequence), size) &&
         forall({at}, implies(is_position(sequence, at),
                              eq(nth(sequence, at), built_element(sequence, at, most_unfolded))));
}

Term facts_about_index(Term index) {
  TermStore& store = index.store();
  const Term zero = store.integer(0);
  const auto matches = [&](Term at) {
    return le(zero, index[2]) && le(index[2], at) && occurs_at(index[0], index[1], at);
  };
  const Term at = store.bound("at", store.int_sort());
  return (eq(index, store.integer(-1)) || matches(index)) &&
         forall({at}, implies(matches(at), le(zero, index) && le(index, at)));
}

}  // namespace

bool has_sequences(Term formula) {
  return has_sort(formula, [](Sort sort) { return sort->kind == SortKind::Seq; });
}

Term with_sequence_facts(Term formula) {
  Terms parts{formula};
  for (const Term part : subterms({formula})) {
    if (part.is(Op::SeqIndexOf)) parts.push_back(forall(part->open, facts_about_index(part)));
  }
  for (const Term part : subterms(parts)) {
    if (part.is(SortKind::Seq)) parts.push_back(forall(part->open, facts_about_sequence(part)));
  }
  return parts.size() == 1 ? formula : conjunction(formula.store(), parts);
}

Term sequence_extensionality(Term formula) {
  TermStore& store = formula.store();
  std::unordered_set<Sort> seen;
  Terms facts;
  for (const Term part : subterms({formula})) {
    if (!part.is(SortKind::Seq) || !seen.insert(part->sort).second) continue;
    const Term a = store.bound("a", part->sort);
    const Term b = store.bound("b", part->sort);
    const Term at = store.bound("at", store.int_sort());
    const Term alike =
        eq(length(a), length(b)) && forall({at}, implies(is_position(a, at), eq(nth(a, at), nth(b, at))));
    facts.push_back(forall({a, b}, implies(alike, eq(a, b))));
  }
  return conjunction(store, facts);
}

}  // namespace proust::smt
