// The literals, comparisons and arithmetic of CppExpressions.
#include <fmt/core.h>

#include <utility>

#include "synth/translate/cpp_expression.hpp"
#include "synth/translate/literals.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

std::string_view infix_spelling(Op op) {
  switch (op) {
    case Op::Add:
    case Op::BvAdd: return "+";
    case Op::Sub:
    case Op::BvSub: return "-";
    case Op::Mul:
    case Op::BvMul: return "*";
    case Op::BvAnd: return "&";
    case Op::BvOr: return "|";
    case Op::BvXor: return "^";
    case Op::BvUdiv: return "/";
    case Op::BvUrem: return "%";
    default: return {};
  }
}

}  // namespace

CppExpressions::Expression CppExpressions::literal(Term term) {
  const Integer& number = term->number;
  if (term.is(SortKind::Bool)) return {term.is_true() ? "true" : "false"};
  if (term.is(SortKind::BitVec)) return {bits_literal(number)};
  if (term.is(SortKind::Int)) {
    return {fits_int64(number) ? number.to_string() : wide_literal(number), number < 0, !fits_int64(number),
            number.abs()};
  }
  if (!term.is(SortKind::String)) refuse(term, "has no C++ form; name it as an observer");
  return {text_literal(term, "std::string_view")};
}

CppExpressions::Expression CppExpressions::comparison(Term term, bool negated) {
  Term a = term[0];
  Term b = term[1];
  const bool equality = term.is(Op::Eq);
  const bool strict = term.is(Op::Lt) || term.is(Op::BvUlt);
  const auto with_sign = [](bool minus, const Expression& positive) {
    return Expression{(minus ? "!" : "") + positive.text};
  };
  if (a.is(SortKind::Array)) refuse(term, "compares whole arrays");
  if (a.is(Op::Construct)) std::swap(a, b);
  if (b.is(Op::Construct) && b->args.empty())
    return with_sign(negated, translate(is_constructor(a, b->indices[0])));
  if (a.is(SortKind::String)) {
    const auto text = [this](Term side) {
      return side.is(Op::Literal) ? write(side) : helper("as_text", write(side)).text;
    };
    return {fmt::format("{} {} {}", text(a), negated ? "!=" : "==", text(b)), true};
  }
  if (a.is(SortKind::Bool))
    return {fmt::format("{} {} {}", operand(a), negated ? "!=" : "==", operand(b)), true};
  const bool integers = a.is(SortKind::Int) &&
                        (a.is(Op::Literal) || b.is(Op::Literal) || translate(a).wide || translate(b).wide);
  if (!integers && (!a.is(SortKind::BitVec) || (equality && is_wide_bits(a)))) {
    if (!equality && !strict) std::swap(a, b);
    return with_sign(negated != (!equality && !strict),
                     helper(equality ? "equal" : "less", write(a) + ", " + write(b)));
  }
  const bool mirrored = a.is(Op::Literal);  // `x > 0` reads better than `0 < x`.
  if (mirrored) std::swap(a, b);
  const std::string relation = equality ? (negated ? "!=" : "==") : order_relation(strict, mirrored, negated);
  if (!integers) return {fmt::format("{} {} {}", bits(a), relation, bits(b)), true};
  return {fmt::format("{} {} {}", widened(a), relation, b.is(Op::Literal) ? write(b) : widened(b)), true};
}

CppExpressions::Expression CppExpressions::arithmetic(Term term) {
  const Term a = term[0];
  const Term b = term->args.back();
  const Integer left = translate(a).bound;
  const Integer right = translate(b).bound;
  if (term.is(Op::Neg)) return {"-" + widened(a), true, true, left};
  if (term.is(Op::Abs)) return translate(ite(lt(a, term.store().integer(0)), make(Op::Neg, {a}), a));
  if (term.is(Op::Div) || term.is(Op::Mod)) {
    if (!b.is(Op::Literal) || b->number == 0 || !fits_int64(b->number))
      refuse(term, "needs a constant divisor other than 0");
    const std::string divisor = right.to_string();
    if (term.is(Op::Mod)) return {helper("mod", write(a) + ", " + divisor).text, false, false, right};
    const std::string quotient = helper("floor_div", widened(a) + ", " + divisor).text;
    return {b->number < 0 ? "-" + quotient : quotient, b->number < 0, true, left};
  }
  const Integer bound = term.is(Op::Mul) ? left * right : left + right;
  if (term.is(Op::Add) && b.is(Op::Literal) && b->number < 0 && fits_int64(b->number)) {
    return {fmt::format("{} - {}", widened(a), right.to_string()), true, true, bound};
  }
  // A stripe plus its offset needs no widening.
  if (term.is(Op::Add) && a.is(Op::Mod) && b.is(Op::Literal) && fits_int64(bound) &&
      write(a).starts_with("mod(")) {
    return {fmt::format("{} + {}", write(b), write(a)), true, false, bound};
  }
  return {fmt::format("{} {} {}", widened(a), infix_spelling(term->op),
                      b.is(Op::Literal) ? operand(b) : widened(b)),
          true, true, bound};
}

// The result may have stray high bits; whoever uses it goes through `bits`.
CppExpressions::Expression CppExpressions::bitvec(Term term) {
  if (term.is(Op::IntToBv)) return helper("bits", fmt::format("{}, 64", write(term[0])));
  if (term->args.empty() || !term[0].is(SortKind::BitVec))
    refuse(term, "has no C++ form; name it as an observer");
  const std::string a = bits(term[0]);
  const Term last = term->args.back();
  const bool divides = term.is(Op::BvUdiv) || term.is(Op::BvUrem);
  switch (term->op) {
    case Op::BvNot: return {"~" + a};
    case Op::BvNeg: return {"0 - " + a, true};
    case Op::BvShl: return helper("shift_left", a + ", " + bits(last));
    case Op::BvLshr: return helper("shift_right", a + ", " + bits(last));
    case Op::BvExtract: return {fmt::format("{} >> {}U", a, term->indices[1]), true};
    case Op::BvConcat: return {fmt::format("({} << {}U) | {}", a, last->sort->width, bits(last)), true};
    default:
      if (infix_spelling(term->op).empty() || (divides && (!last.is(Op::Literal) || last->number == 0))) {
        refuse(term, "has no C++ form; name it as an observer");
      }
      return {fmt::format("{} {} {}", a, infix_spelling(term->op), bits(last)), true};
  }
}

}  // namespace proust::synth
