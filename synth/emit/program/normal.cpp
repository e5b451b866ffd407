#include "synth/emit/program/normal.hpp"

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

bool builds_a_sequence(Term term) {
  return term.is(Op::Ite) || (term->op >= Op::SeqEmpty && term->op <= Op::SeqConcat) ||
         term.is(Op::SeqExtract);
}

// "Perhaps append" as "append what is perhaps empty", so that a chain of them names each part once.
Term factored(Term choice) {
  for (const bool swapped : {false, true}) {
    const Term longer = choice[swapped ? 2 : 1];
    const Term shorter = choice[swapped ? 1 : 2];
    const auto perhaps = [&](Term part) {
      return ite(swapped ? !choice[0] : choice[0], part, empty_sequence(choice->sort));
    };
    if (!longer.is(Op::SeqConcat)) continue;
    if (longer[0] == shorter) return make(Op::SeqConcat, {shorter, perhaps(longer[1])});
    if (longer[1] == shorter) return make(Op::SeqConcat, {perhaps(longer[0]), shorter});
  }
  return choice;
}

}  // namespace

bool is_split(smt::Sort sort) {
  if (sort->kind != SortKind::Datatype) return sort->kind == SortKind::Array || sort->kind == SortKind::Seq;
  return (has_kind(sort, SortKind::Array) || has_kind(sort, SortKind::Seq)) && !smt::contains_itself(sort);
}

bool looks_into(Term term) {
  return term.is(Op::Select) || term.is(Op::SeqLength) || term.is(Op::SeqNth) ||
         form_of(term) == Form::start || form_of(term) == Form::slot ||
         ((term.is(Op::Field) || term.is(Op::Test)) && is_split(term[0]->sort));
}

Term look_into(Term look, Term value) {
  Terms operands = look->args;
  operands[0] = value;
  return rebuild(look, std::move(operands));
}

Term Normalizer::operator()(Term term) {
  return smt::rewrite(term, [this](Term part) { return step(part); });
}

Term Normalizer::step(Term term) {
  if (const auto known = normal_.find(term); known != normal_.end()) return known->second;
  const Term normal = simplify(term);
  return normal_[term] = normal;
}

Term Normalizer::size(Term sequence) { return step(length(sequence)); }

Term Normalizer::simplify(Term term) {
  if (term.is(Op::Eq) && is_split(term[0]->sort)) return equation(term[0], term[1]);
  if (term.is(Op::Ite) && term.is(SortKind::Seq)) return factored(term);
  if (term.is(Op::SeqIndexOf)) return first_occurrence(term);
  if (term.is(Op::SeqLength)) return builds_a_sequence(term[0]) ? measure(term[0]) : term;
  if (term.is(Op::SeqNth) && builds_a_sequence(term[0])) {
    // SMT-LIB leaves a position outside the sequence open, and a proof holds for any choice.
    const Term inside = le(term.store().integer(0), term[1]) && lt(term[1], size(term[0]));
    return ite(inside, item(term[0], term[1]), zero_of(term->sort));
  }
  return looks_into(term) && !term[0].is(SortKind::Seq) ? look(term) : term;
}

Term Normalizer::look(Term term) {
  const Term whole = term[0];
  const auto into = [&](std::size_t operand) { return step(look_into(term, whole[operand])); };
  if (form_of(whole) == Form::lambda) return body_at(whole[0], term[1]);
  switch (whole->op) {
    case Op::Store: return step(ite(eq(whole[1], term[1]), whole[2], into(0)));
    case Op::Ite: return step(ite(whole[0], into(1), into(2)));
    case Op::SetUnion: return into(0) || into(1);
    case Op::SetInter: return into(0) && into(1);
    case Op::SetMinus: return into(0) && !into(1);
    case Op::Construct: return zero_of(term->sort);  // a field of another constructor
    default: return term;
  }
}

Term Normalizer::measure(Term sequence) {
  smt::TermStore& store = sequence.store();
  const Term zero = store.integer(0);
  switch (sequence->op) {
    case Op::SeqEmpty: return zero;
    case Op::SeqUnit: return store.integer(1);
    case Op::SeqConcat: return size(sequence[0]) + size(sequence[1]);
    case Op::Ite: return ite(sequence[0], size(sequence[1]), size(sequence[2]));
    default: break;
  }
  const Term rest = collected(size(sequence[0]) - sequence[1]);
  const Term wanted = collected(sequence[2]);
  const Term count = ite(lt(collected(wanted - rest), zero), wanted, rest);
  return ite(le(zero, sequence[1]) && lt(zero, count), count, zero);
}

Term Normalizer::item(Term sequence, Term at) {
  const Term plain = nth(sequence, at);
  if (!builds_a_sequence(sequence)) return plain;
  if (const auto known = items_.find(plain); known != items_.end()) return known->second;
  const Term found = [&] {
    switch (sequence->op) {
      case Op::SeqEmpty: return zero_of(plain->sort);
      case Op::SeqUnit: return sequence[0];
      case Op::SeqExtract: return item(sequence[0], collected(at + sequence[1]));
      case Op::Ite: return ite(sequence[0], item(sequence[1], at), item(sequence[2], at));
      default: break;
    }
    const Term first = size(sequence[0]);
    return ite(lt(at, first), item(sequence[0], at), item(sequence[1], collected(at - first)));
  }();
  return items_[plain] = found;
}

Term Normalizer::equation(Term a, Term b) {
  smt::TermStore& store = a.store();
  const auto same = [this](Term x, Term y) { return step(eq(step(x), step(y))); };
  if (a.is(SortKind::Array)) {
    const Term key = store.bound("key", a->sort->index);
    return smt::forall({key}, same(select(a, key), select(b, key)));
  }
  if (a.is(SortKind::Seq)) {
    const Term at = store.bound("at", store.int_sort());
    const Term inside = le(store.integer(0), at) && lt(at, size(a)) && lt(at, size(b));
    return eq(size(a), size(b)) && smt::forall({at}, implies(inside, same(item(a, at), item(b, at))));
  }
  Terms parts;
  for (std::size_t c = 0; c < a->sort->constructors.size(); ++c) {
    if (c > 0) parts.push_back(same(is_constructor(a, c), is_constructor(b, c)));
    for (std::size_t f = 0; f < a->sort->constructors[c].fields.size(); ++f)
      parts.push_back(implies(step(is_constructor(a, c)), same(field(a, c, f), field(b, c, f))));
  }
  return conjunction(store, parts);
}

Term Normalizer::first_occurrence(Term term) {
  smt::TermStore& store = term.store();
  const Term at = store.bound("at", store.int_sort());
  const Term found =
      le(store.integer(0), term[2]) && le(term[2], at) && (*this)(occurs_at(term[0], term[1], at));
  return ite(smt::exists({at}, found), forms_.make(Form::choice, {forms_.binder(at, found)}, at->sort),
             store.integer(-1));
}

}  // namespace proust::synth
