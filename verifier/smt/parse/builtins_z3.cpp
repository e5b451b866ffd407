#include <fmt/format.h>

#include "verifier/smt/parse/builtin_table.hpp"

namespace proust::smt::builtins {
namespace {

// The remainder has the sign of the divisor, as in Z3.
Term remainder_of(Term a, Term b) {
  const Term modulus = make(Op::Mod, {a, b});
  return ite(lt(b, b.store().integer(0)), make(Op::Neg, {modulus}), modulus);
}

Term power_of(Term base, Term exponent) {
  constexpr std::int64_t highest = 256;
  if (!exponent.is(Op::Literal) || !exponent.is(SortKind::Int) || exponent->number < 1 ||
      exponent->number > highest)
    throw TermError(
        fmt::format("a power is supported only with an exponent that is a number from 1 to {}", highest));
  Term product = base * base.store().integer(1);
  for (std::int64_t factors = 1; exponent->number > factors; ++factors) product = product * base;
  return product;
}

std::size_t width_of(Term bits) {
  if (!bits.is(SortKind::BitVec)) throw TermError("expected a bit-vector, not " + to_string(bits->sort));
  return bits->sort->width;
}

Term zero_like(Term bits) { return bits.store().bitvec(0, width_of(bits)); }

Term signed_value(Term bits) {
  const Term value = make(Op::BvToInt, {bits});
  return ite(make(Op::BvSlt, {bits, zero_like(bits)}), value - Integer::power_of_two(width_of(bits)), value);
}

// Whether the result differs from the exact one, which twice the width can hold.
Binary overflows(Op op, bool is_signed) {
  return [=](Term a, Term b) {
    const auto doubled = [is_signed](Term bits) {
      return is_signed ? sign_extend(bits, width_of(bits)) : make(Op::BvConcat, {zero_like(bits), bits});
    };
    const Term wrapped = doubled(make(op, {a, b}));
    return !eq(wrapped, make(op, {doubled(a), doubled(b)}));
  };
}

Binary rotation(Op towards, Op back) {
  return [=](Term bits, Term distance) {
    const Term width = bits.store().bitvec(Integer::from_size(width_of(bits)), width_of(bits));
    const Term by = make(Op::BvUrem, {distance, width});
    return make(Op::BvOr, {make(towards, {bits, by}), make(back, {bits, make(Op::BvSub, {width, by})})});
  };
}

}  // namespace

void add_z3_builtins(Table& table) {
  table.insert({
      {"iff", chainable([](Term a, Term b) { return eq(!(!a), !(!b)); })},
      {"rem", binary(remainder_of)},
      {"^", binary(power_of)},
      {"bvredor", unary([](Term a) { return as_bit(!eq(a, zero_like(a))); })},
      {"bvredand", unary([](Term a) { return as_bit(eq(make(Op::BvNot, {a}), zero_like(a))); })},
      {"sbv_to_int", unary(signed_value)},
      {"ext_rotate_left", binary(rotation(Op::BvShl, Op::BvLshr))},
      {"ext_rotate_right", binary(rotation(Op::BvLshr, Op::BvShl))},
      {"bvuaddo", binary(overflows(Op::BvAdd, false))},
      {"bvsaddo", binary(overflows(Op::BvAdd, true))},
      {"bvusubo", binary(overflows(Op::BvSub, false))},
      {"bvssubo", binary(overflows(Op::BvSub, true))},
      {"bvumulo", binary(overflows(Op::BvMul, false))},
      {"bvsmulo", binary(overflows(Op::BvMul, true))},
      // Division by zero is no overflow, though one signed bit cannot hold the 1 that it may give.
      {"bvsdivo",
       binary([](Term a, Term b) { return overflows(Op::BvSdiv, true)(a, b) && !eq(b, zero_like(b)); })},
      {"bvnego", unary([](Term a) { return overflows(Op::BvSub, true)(zero_like(a), a); })},
      {"bvumul_noovfl", binary([](Term a, Term b) { return !overflows(Op::BvMul, false)(a, b); })},
  });
  table.at("str.indexof") = {2, true, [](Terms args) {
                               if (args.size() == 2) args.push_back(args[0].store().integer(0));
                               if (args.size() > 3) throw TermError("'str.indexof' takes 2 or 3 arguments");
                               return make(Op::StrIndexOf, args);
                             }};
  const std::initializer_list<std::pair<const char*, const char*>> synonyms{{"implies", "=>"},
                                                                            {"if", "ite"},
                                                                            {"equals", "="},
                                                                            {"equiv", "iff"},
                                                                            {"str.to-int", "str.to_int"},
                                                                            {"str.from-int", "str.from_int"},
                                                                            {"seq.++", "str.++"},
                                                                            {"seq.len", "str.len"},
                                                                            {"seq.at", "str.at"},
                                                                            {"seq.extract", "str.substr"},
                                                                            {"seq.contains", "str.contains"},
                                                                            {"seq.prefixof", "str.prefixof"},
                                                                            {"seq.suffixof", "str.suffixof"},
                                                                            {"seq.indexof", "str.indexof"},
                                                                            {"seq.replace", "str.replace"}};
  for (const auto& [name, standard] : synonyms) table.emplace(name, table.at(standard));
}

}  // namespace proust::smt::builtins
