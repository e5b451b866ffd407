#include "synth/translate/translator.hpp"

#include <fmt/format.h>

#include <utility>

#include "synth/translate/identifiers.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;
using smt::Term;

std::string text_literal(Term literal, std::string_view type) {
  std::string bytes;
  for (const char32_t code : smt::unescape_string(literal->text)) {
    if (code > '~')
      throw NotComputable(excerpt(literal) + " is not ASCII; write its bytes with str.from_code");
    bytes += static_cast<char>(code);
  }
  return fmt::format("{}({}, {})", type, cpp_string(bytes), bytes.size());
}

// C++ has no literals of 128 bits.
std::string wide_literal(const Integer& number, const std::string& type) {
  if (fits_int64(number)) return fmt::format("{}{{{}}}", type, number.to_string());
  const Integer base = Integer::power_of_two(62);
  return fmt::format("({} * {} + {})", wide_literal(number / base, type), base.to_string(),
                     (number % base).to_string());
}

// The operator for `<` or `<=`, once its operands are exchanged or the whole is negated.
std::string order_relation(bool strict, bool mirrored, bool negated) {
  return std::string(negated == mirrored ? "<" : ">") + (negated == strict ? "=" : "");
}

}  // namespace

void Translator::refuse(Term term, std::string_view why) {
  throw NotComputable(fmt::format("{} {}", excerpt(term), why));
}

Translator::Expression Translator::translate(Term term) {
  // Only a function can give a name to what it uses twice.
  const std::size_t longest = typed_ ? 200'000 : 20'000;
  if (const auto known = translated_.find(term); known != translated_.end()) return known->second;
  std::optional<Expression> name = named(term);
  const Expression expression = name ? std::move(*name) : compose(term);
  if (expression.text.size() > longest) refuse(term, "is too long when written out");
  return translated_[term] = expression;
}

std::string Translator::operand(Term term) {
  const Expression expression = translate(term);
  return expression.compound ? "(" + expression.text + ")" : expression.text;
}

std::string Translator::widened(Term term) {
  if (translate(term).wide) return operand(term);
  return term.is(Op::Literal) ? wide_literal(term->number, wide_type_) : helper("wide", write(term));
}

// An Int that C++ compares and chooses correctly beside any other such.
std::string Translator::number(Term term) {
  return typed_ && !translate(term).raw ? operand(term) : widened(term);
}

std::string Translator::bits(Term term) {
  if (is_wide_bits(term) && !typed_) refuse(term, "has more than 64 bits");
  if (term.is(Op::Literal) || (typed_ && !translate(term).raw)) return operand(term);
  return helper("bits", fmt::format("{}, {}", write(term), term->sort->width));
}

std::string Translator::call(const std::string& name, Term term, std::string_view why) {
  const std::string function = library(name, term, why);
  const auto argument = [this](Term arg) { return arg.is(SortKind::BitVec) ? bits(arg) : write(arg); };
  return fmt::format("{}({})", function, join(term->args, ", ", argument));
}

Translator::Expression Translator::compose(Term term) {
  const auto each = [&](std::string_view glue) {
    return join(term->args, glue, [this](Term arg) { return operand(arg); });
  };
  switch (term->op) {
    case Op::Literal: return literal(term);
    case Op::Not: {
      const bool compares = (term[0].is(Op::Eq) || term[0].is(Op::Lt) || term[0].is(Op::Le)) &&
                            !named(term[0]) && !write(term[0]).starts_with('!');
      if (compares) return comparison(term[0], true);
      const std::string positive = operand(term[0]);
      return {typed_ && positive.starts_with('!') ? positive.substr(1) : "!" + positive};
    }
    case Op::And: return {each(" && "), true};
    case Op::Or: return {each(" || "), true};
    case Op::Ite: return choice(term);
    case Op::Eq:
    case Op::Lt:
    case Op::Le: return comparison(term, false);
    case Op::BvUlt:
    case Op::BvUle:  // A compiler would warn of `x < x`, and of `x < 0`.
      return typed_ ? bitvec_by_library(term) : comparison(term, false);
    default: break;
  }
  if (term->op >= Op::Add && term->op <= Op::Abs) return arithmetic(term);
  if (term->op >= Op::BvNot && term->op <= Op::IntToBv) return bitvec(term);
  if (term->op >= Op::StrConcat && term->op <= Op::StrFromCode) return string(term);
  return foreign(term);
}

Translator::Expression Translator::literal(Term term) {
  const Integer& value = term->number;
  const Integer word = Integer::power_of_two(64);
  const auto hex = [](const Integer& part) {
    return fmt::format("std::uint64_t{{0x{}U}}", part.to_string(16));
  };
  switch (term->sort->kind) {
    case SortKind::Bool: return {term.is_true() ? "true" : "false"};
    case SortKind::String: return {text_literal(term, typed_ ? "std::string" : "std::string_view")};
    case SortKind::BitVec:
      if (!is_wide_bits(term)) return {hex(value)};
      if (term->sort->width > 128) refuse(term, "has more than 128 bits");
      return {fmt::format("{}{{{}}} << 64U | {}", library("WideWord", term, "has more than 64 bits"),
                          hex(value / word), hex(value % word)),
              true};
    case SortKind::Int:
      if (value.abs() >= Integer::power_of_two(126)) refuse(term, "could outgrow 128 bits");
      return {fits_int64(value) ? value.to_string() : wide_literal(value, wide_type_), value < 0,
              !fits_int64(value), value.abs()};
    default: return foreign(term);
  }
}

Translator::Expression Translator::choice(Term term) {
  const bool is_int = term.is(SortKind::Int);
  if (!typed_ && !is_int && !term.is(SortKind::BitVec) && !term.is(SortKind::Bool)) return foreign(term);
  const auto branch = [&](Term value) {
    return is_int ? number(value) : term.is(SortKind::BitVec) ? bits(value) : operand(value);
  };
  const Expression then = translate(term[1]);
  const Expression otherwise = translate(term[2]);
  return {fmt::format("{} ? {} : {}", operand(term[0]), branch(term[1]), branch(term[2])), true,
          is_int && (!typed_ || then.wide || then.raw || otherwise.wide || otherwise.raw),
          std::max(then.bound, otherwise.bound)};
}

Translator::Expression Translator::comparison(Term term, bool negated) {
  const bool equality = term.is(Op::Eq);
  const bool mirrored = term[0].is(Op::Literal) && !term[0].is(SortKind::String);  // `x > 0`, not `0 < x`
  const Term a = term[mirrored ? 1 : 0];
  const Term b = term[mirrored ? 0 : 1];
  if (a.is(SortKind::Array)) refuse(term, "compares whole arrays");
  const bool has_plain_types =
      typed_ || a.is(SortKind::Bool) || (a.is(SortKind::BitVec) && !(equality && is_wide_bits(a))) ||
      (a.is(SortKind::Int) && (b.is(Op::Literal) || translate(a).wide || translate(b).wide));
  if (!has_plain_types) return compare_unknown_types(term, negated);
  const auto side = [&](Term value) {
    if (value.is(SortKind::BitVec)) return bits(value);
    // A compiler would warn of `!x == y`, and of a comparison that the type of an Int alone decides.
    const std::string text = operand(value);
    if (!value.is(SortKind::Int)) return text.starts_with('!') ? "(" + text + ")" : text;
    if (value.is(Op::Literal)) return write(value);
    return b.is(Op::Literal) && translate(b).wide ? widened(value) : number(value);
  };
  const std::string relation = equality
                                   ? (negated ? "!=" : "==")
                                   : order_relation(term.is(Op::Lt) || term.is(Op::BvUlt), mirrored, negated);
  return {fmt::format("{} {} {}", side(a), relation, side(b)), true};
}

Translator::Expression Translator::compare_unknown_types(Term term, bool negated) {
  Term a = term[0];
  Term b = term[1];
  if (a.is(SortKind::String)) {
    const auto text = [this](Term side) {
      return side.is(Op::Literal) ? write(side) : helper("as_text", write(side));
    };
    return {fmt::format("{} {} {}", text(a), negated ? "!=" : "==", text(b)), true};
  }
  if (a.is(Op::Construct) || term.is(Op::Le)) std::swap(a, b);
  const std::string test = b.is(Op::Construct) && b->args.empty()
                               ? write(is_constructor(a, b->indices[0]))
                               : helper(term.is(Op::Eq) ? "equal" : "less", write(a) + ", " + write(b));
  return {(negated != term.is(Op::Le) ? "!" : "") + test};
}

Translator::Expression Translator::string(Term term) {
  if (term.is(Op::StrConcat)) return {call("str::concat", term)};
  const std::string name = term.is(Op::StrLt)   ? "less"
                           : term.is(Op::StrLe) ? "at_most"
                                                : std::string(info(term->op).name.substr(4));
  const bool wide = term.is(Op::StrToInt);
  return {call("str::" + name, term), false, wide, Integer::power_of_two(wide ? 126 : 63)};
}

}  // namespace proust::synth
