// The arithmetic of a Translator, on Ints and on bit-vectors.
#include <fmt/format.h>

#include "synth/translate/translator.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;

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

Translator::Expression Translator::arithmetic(Term term) {
  const Term a = term[0];
  const Term b = term->args.back();
  const Integer left = translate(a).bound;
  const Integer right = translate(b).bound;
  if (term.is(Op::Neg)) return {"-" + widened(a), true, true, left};
  if (term.is(Op::Abs)) {
    return typed_ ? Expression{call("magnitude", term), false, true, left}
                  : translate(ite(lt(a, term.store().integer(0)), make(Op::Neg, {a}), a));
  }
  if (term.is(Op::Div) || term.is(Op::Mod)) return division(term);
  const Integer limit = Integer::power_of_two(126);
  const Integer bound = term.is(Op::Mul) ? left * right : left + right;
  if (bound >= limit) {
    const std::string name = term.is(Op::Mul) ? "product" : term.is(Op::Add) ? "sum" : "difference";
    return {call(name, term, "could outgrow 128 bits"), false, true, limit};
  }
  if (term.is(Op::Add) && b.is(Op::Literal) && b->number < 0 && fits_int64(b->number))
    return {fmt::format("{} - {}", widened(a), right.to_string()), true, true, bound};
  // A stripe plus its offset needs no widening.
  if (term.is(Op::Add) && a.is(Op::Mod) && b.is(Op::Literal) && fits_int64(bound) && !translate(a).wide &&
      !translate(a).raw)
    return {fmt::format("{} + {}", write(b), write(a)), true, false, bound};
  return {fmt::format("{} {} {}", widened(a), infix_spelling(term->op),
                      b.is(Op::Literal) ? operand(b) : number(b)),
          true, true, bound};
}

Translator::Expression Translator::division(Term term) {
  const Term a = term[0];
  const Term b = term[1];
  const Integer bound = translate(term.is(Op::Mod) ? b : a).bound;
  if (!b.is(Op::Literal) || b->number == 0 || !fits_int64(b->number)) {
    return {call(term.is(Op::Mod) ? "remainder" : "quotient", term, "needs a constant divisor other than 0"),
            false, true, bound};
  }
  const std::string divisor = b->number.abs().to_string();
  if (term.is(Op::Mod)) return {helper("mod", write(a) + ", " + divisor), false, false, bound};
  const std::string quotient = helper("floor_div", widened(a) + ", " + divisor);
  return {b->number < 0 ? "-" + quotient : quotient, b->number < 0, true, bound};
}

Translator::Expression Translator::bitvec(Term term) {
  const auto raw = [](std::string text, bool compound) {
    return Expression{.text = std::move(text), .compound = compound, .raw = true};
  };
  if (is_wide_bits(term) || is_wide_bits(term[0])) return bitvec_by_library(term);
  if (term.is(Op::IntToBv)) return raw(helper("bits", write(term[0]) + ", 64"), false);
  const std::string a = bits(term[0]);
  const Term last = term->args.back();
  const bool may_divide_by_zero =
      (term.is(Op::BvUdiv) || term.is(Op::BvUrem)) && (!last.is(Op::Literal) || last->number == 0);
  switch (term->op) {
    case Op::BvToInt: return {.text = a, .bound = Integer::power_of_two(64), .raw = true};
    case Op::BvNot: return raw("~" + a, false);
    case Op::BvNeg: return raw("0 - " + a, true);
    case Op::BvShl: return raw(helper("shift_left", a + ", " + bits(last)), false);
    case Op::BvLshr: return raw(helper("shift_right", a + ", " + bits(last)), false);
    case Op::BvExtract: return raw(fmt::format("{} >> {}U", a, term->indices[1]), true);
    case Op::BvConcat: return raw(fmt::format("({} << {}U) | {}", a, last->sort->width, bits(last)), true);
    default:
      if (infix_spelling(term->op).empty() || may_divide_by_zero) return bitvec_by_library(term);
      return raw(fmt::format("{} {} {}", a, infix_spelling(term->op), bits(last)), true);
  }
}

// The library has every operator, also for the double width in which a test for overflow computes.
Translator::Expression Translator::bitvec_by_library(Term term) {
  const std::string_view why =
      is_wide_bits(term) || is_wide_bits(term[0]) ? "has more than 64 bits" : no_form;
  const auto member = [&](Term sorted, std::string_view name) {
    if (sorted->sort->width > 128) refuse(sorted, "has more than 128 bits");
    return fmt::format("Bits<{}>::{}", sorted->sort->width, name);
  };
  const auto reduced = [&](const std::string& value) {
    return fmt::format("{}({})", library(member(term, "of"), term, why), value);
  };
  switch (term->op) {
    case Op::BvToInt:
      if (term[0]->sort->width >= 126) refuse(term, "could outgrow 128 bits");
      return {fmt::format("static_cast<{}>({})", wide_type_, bits(term[0])), false, true,
              Integer::power_of_two(term[0]->sort->width)};
    case Op::IntToBv: return {reduced(write(term[0]))};
    case Op::BvExtract: return {reduced(fmt::format("{} >> {}U", bits(term[0]), term->indices[1]))};
    case Op::BvSignExtend: return {reduced(call(member(term[0], "signed_value"), term, why))};
    case Op::BvConcat:
      return {fmt::format("{} << {}U | {}", reduced(bits(term[0])), term[1]->sort->width, bits(term[1])),
              true};
    default: return {call(member(term[0], info(term->op).name), term, why)};
  }
}

}  // namespace proust::synth
