#include "verifier/smt/parse/builtin_table.hpp"

namespace proust::smt::builtins {
namespace {

Term part_of(Term whole, Term start, Term count) { return make(Op::SeqExtract, {whole, start, count}); }
Term prefix_of(Term whole, Term count) { return part_of(whole, whole.store().integer(0), count); }
Term rest_of(Term whole, Term start) { return part_of(whole, start, length(whole)); }
Term joined(Term a, Term b, Term c) { return make(Op::SeqConcat, {make(Op::SeqConcat, {a, b}), c}); }

Term contains_part(Term whole, Term part) {
  const Term at = whole.store().bound("at", whole.store().int_sort());
  return exists({at}, occurs_at(whole, part, at));
}

Term first_index(const Terms& args) {
  if (args.size() > 3) throw TermError("'seq.indexof' takes 2 or 3 arguments");
  return make(Op::SeqIndexOf, {args[0], args[1], args.size() == 3 ? args[2] : args[0].store().integer(0)});
}

Term with_first_replaced(const Terms& args) {
  const Term at = first_index({args[0], args[1]});
  return ite(lt(at, at.store().integer(0)), args[0],
             joined(prefix_of(args[0], at), args[2], rest_of(args[0], at + length(args[1]))));
}

// As in cvc5, the length stays as it is.
Term overwritten(const Terms& args) {
  const Term whole = args[0];
  const Term at = args[1];
  return ite(is_position(whole, at),
             joined(prefix_of(whole, at), prefix_of(args[2], length(whole) - at),
                    rest_of(whole, at + length(args[2]))),
             whole);
}

}  // namespace

Table sequence_builtins() {
  return {
      {"seq.unit", unary([](Term element) { return make(Op::SeqUnit, {element}); })},
      {"seq.++", left_associative(plain(Op::SeqConcat), 1)},
      {"seq.len", unary(length)},
      {"seq.nth", binary(nth)},
      {"seq.at", binary([](Term whole, Term at) { return part_of(whole, at, at.store().integer(1)); })},
      {"seq.extract", {3, false, [](const Terms& args) { return make(Op::SeqExtract, args); }}},
      {"seq.contains", binary(contains_part)},
      {"seq.prefixof",
       binary([](Term part, Term whole) { return eq(part, prefix_of(whole, length(part))); })},
      {"seq.suffixof",
       binary([](Term part, Term whole) { return eq(part, rest_of(whole, length(whole) - length(part))); })},
      {"seq.indexof", {2, true, first_index}},
      {"seq.replace", {3, false, with_first_replaced}},
      {"seq.update", {3, false, overwritten}},
  };
}

}  // namespace proust::smt::builtins
