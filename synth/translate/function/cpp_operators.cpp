// The C++ form of each operator in a CppFunction.
#include <fmt/core.h>

#include <algorithm>

#include "synth/translate/function/cpp_function.hpp"
#include "synth/translate/literals.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {

using smt::Op;
using smt::SortKind;
using smt::Term;
using smt::Terms;

std::string CppFunction::call(std::string_view function, const Terms& args) {
  return fmt::format("{}::{}({})", op_, function, join(args, ", ", [this](Term arg) { return write(arg); }));
}

std::string CppFunction::widened(Term term) {
  return translate(term).wide ? operand(term) : call("wide", {term});
}

CppFunction::Expression CppFunction::compose(Term term) {
  if (is_element(term)) return {fmt::format("{}::element<{}>({})", op_, types_.name(term->sort), term->text)};
  const auto each = [&](std::string_view glue) {
    return join(term->args, glue, [&](Term arg) {
      const bool tighter = arg->op == term->op || arg.is(Op::Eq) || arg.is(Op::Le) || arg.is(Op::Lt);
      return tighter ? write(arg) : operand(arg);
    });
  };
  switch (term->op) {
    case Op::Literal: return literal(term);
    case Op::Apply: {
      std::vector<std::string> args;
      for (const Term arg : term->args) args.push_back(write_fitted(arg));
      return {apply_(term, args), false, false, bound_of(term)};
    }
    case Op::Not: {
      const bool compares = term[0].is(Op::Eq) || term[0].is(Op::Le) || term[0].is(Op::Lt);
      return compares && !named_.contains(term[0]) ? comparison(term[0], true)
                                                   : Expression{"!" + operand(term[0])};
    }
    case Op::And: return {each(" && "), true};
    case Op::Or: return {each(" || "), true};
    case Op::Ite: return choice(operand(term[0]), translate(term[1]), translate(term[2]));
    case Op::Eq:
    case Op::Le:
    case Op::Lt: return comparison(term, false);
    case Op::Construct:
    case Op::Field:
    case Op::Test: return datatype(term);
    default: break;
  }
  if (term->op >= Op::Add && term->op <= Op::Abs) return arithmetic(term);
  if (term->op >= Op::BvNot && term->op <= Op::IntToBv) return bitvec(term);
  if (term->op >= Op::StrConcat && term->op <= Op::StrFromCode) return string(term);
  throw NotComputable(excerpt(term) + " has no C++ form");
}

CppFunction::Expression CppFunction::literal(Term term) {
  const Integer& number = term->number;
  if (term.is(SortKind::Bool)) return {term.is_true() ? "true" : "false"};
  if (term.is(SortKind::BitVec)) return {bits_literal(number)};
  if (term.is(SortKind::String)) return {text_literal(term, "std::string")};
  if (number.abs() > Integer::power_of_two(126)) throw NotComputable(excerpt(term) + " outgrows 128 bits");
  if (fits_int64(number)) return {number.to_string(), number < 0, false, number.abs()};
  return {wide_literal(number, op_ + "::Int"), false, true, number.abs()};
}

CppFunction::Expression CppFunction::choice(const std::string& condition, const Expression& then,
                                            const Expression& otherwise) {
  const auto branch = [](const Expression& value) {
    return value.text.find('?') == std::string::npos || !value.compound ? value.text : "(" + value.text + ")";
  };
  return {fmt::format("{} ? {} : {}", condition, branch(then), branch(otherwise)), true,
          then.wide || otherwise.wide, std::max(then.bound, otherwise.bound)};
}

CppFunction::Expression CppFunction::comparison(Term term, bool negated) {
  const bool mirrored = term[0].is(Op::Literal);  // `x > 0` reads better than `0 < x`.
  const auto side = [&](std::size_t index) {
    const Term value = term[mirrored ? 1 - index : index];
    // A compiler would warn that the type alone decides the comparison.
    if (const Term other = term[mirrored ? index : 1 - index]; other.is(Op::Literal) && translate(other).wide)
      return widened(value);
    const bool negation = write(value).starts_with('!') && !translate(value).compound;
    return negation ? "(" + write(value) + ")" : operand(value);
  };
  const std::string relation =
      term.is(Op::Eq) ? (negated ? "!=" : "==") : order_relation(term.is(Op::Lt), mirrored, negated);
  return {fmt::format("{} {} {}", side(0), relation, side(1)), true};
}

CppFunction::Expression CppFunction::datatype(Term term) {
  const auto [constructor, position] = term->indices;
  if (term.is(Op::Construct)) {
    const std::string fields = join(term->args, ", ", [this](Term arg) { return write_fitted(arg); });
    const std::string value = types_.construct(term->sort, constructor, fields).value();
    const std::string& type = types_.name(term->sort);
    const bool typed =
        value.starts_with(type + "(") || value.starts_with(type + "{") || value.starts_with(type + "::");
    return {typed ? value : fmt::format("{}({})", type, value)};
  }
  const std::string whole = operand(term[0]);
  const std::string test = types_.test(term[0]->sort, constructor, whole).value();
  if (term.is(Op::Test)) return {test, !test.ends_with(".has_value()")};
  Expression part{types_.field(term[0]->sort, constructor, position, whole).value(), false, false,
                  bound_of(term)};
  // SMT-LIB leaves a field of another constructor open, and a proof holds for any choice.
  return term[0]->sort->constructors.size() == 1 ? part : choice(test, part, translate(zero_of(term->sort)));
}

CppFunction::Expression CppFunction::arithmetic(Term term) {
  const Integer limit = Integer::power_of_two(126);
  const Term a = term[0];
  const Term b = term->args.back();
  if (term.is(Op::Add) && b.is(Op::Neg) && !named_.contains(b)) return translate(a - b[0]);
  const Integer left = translate(a).bound;
  const Integer right = translate(b).bound;
  switch (term->op) {
    case Op::Neg: return {"-" + widened(a), true, true, left};
    case Op::Abs: return {call("magnitude", {a}), false, true, left};
    case Op::Div: return {call("quotient", {a, b}), false, true, left};
    case Op::Mod:
      if (b.is(Op::Literal) && b->number > 0 && fits_int64(b->number))
        return {call("mod", {a, b}), false, false, right};
      return {call("remainder", {a, b}), false, true, right};
    default: break;
  }
  const Integer bound = term.is(Op::Mul) ? left * right : left + right;
  if (bound > limit)
    return {call(term.is(Op::Mul)   ? "product"
                 : term.is(Op::Add) ? "sum"
                                    : "difference",
                 {a, b}),
            false, true, limit};
  // Small numbers, such as a stripe and its offset, fit whatever type they have.
  const bool wide = translate(a).wide || translate(b).wide || bound >= Integer::power_of_two(31);
  const std::string first = wide && !translate(b).wide ? widened(a) : operand(a);
  if (term.is(Op::Add) && b.is(Op::Literal) && b->number < 0 && fits_int64(b->number))
    return {fmt::format("{} - {}", first, right.to_string()), true, wide, bound};
  return {fmt::format("{} {} {}", first, info(term->op).name, operand(b)), true, wide, bound};
}

CppFunction::Expression CppFunction::bitvec(Term term) {
  const auto of = [&](Term typed, std::string_view member) {
    return fmt::format("Bits<{}>::{}", typed->sort->width, member);
  };
  const auto reduced = [&](const std::string& number) {
    return Expression{fmt::format("{}::{}({})", op_, of(term, "of"), number)};
  };
  switch (term->op) {
    case Op::BvToInt: return {call("wide", term->args), false, true, Integer::power_of_two(64)};
    case Op::IntToBv: return reduced(write(term[0]));
    case Op::BvExtract: return reduced(fmt::format("{} >> {}U", operand(term[0]), term->indices[1]));
    case Op::BvSignExtend: return reduced(call(of(term[0], "signed_value"), term->args));
    case Op::BvConcat:
      return {fmt::format("({} << {}U) | {}", operand(term[0]), term[1]->sort->width, operand(term[1])),
              true};
    default: return {call(of(term[0], info(term->op).name), term->args)};
  }
}

CppFunction::Expression CppFunction::string(Term term) {
  switch (term->op) {
    case Op::StrLt: return {operand(term[0]) + " < " + operand(term[1]), true};
    case Op::StrLe: return {operand(term[0]) + " <= " + operand(term[1]), true};
    case Op::StrConcat: return {call("str::concat", term->args)};
    case Op::StrToInt: return {call("str::to_int", term->args), false, true, Integer::power_of_two(126)};
    default:
      return {call(fmt::format("str::{}", info(term->op).name.substr(4)), term->args), false, false,
              bound_of(term)};
  }
}

}  // namespace proust::synth
