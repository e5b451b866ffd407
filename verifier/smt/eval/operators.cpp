#include "verifier/smt/eval/operators.hpp"

#include <algorithm>

#include "verifier/smt/eval/theories.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::smt {
namespace {

using Operands = std::span<const Value>;

Value truth_value(const Node& node, bool truth) { return {node.sort, truth ? 1 : 0}; }

Integer signed_number(const Value& bits) {
  const Integer modulus = Integer::power_of_two(bits.sort()->width);
  return bits.number() * 2 >= modulus ? bits.number() - modulus : bits.number();
}

// The result before it is reduced to the width.
Integer bitvec_result(const Node& node, Operands operands) {
  const Value& first = operands.front();
  const Value& last = operands.back();
  const Integer& a = first.number();
  const Integer& b = last.number();
  const auto shift = [&] {
    return Integer::power_of_two(
        static_cast<std::size_t>(*std::min(b, Integer::from_size(first.sort()->width)).to_int64()));
  };
  switch (node.op) {
    case Op::BvNot: return -a - 1;
    case Op::BvNeg: return -a;
    case Op::BvAnd: return a & b;
    case Op::BvOr: return a | b;
    case Op::BvXor: return a ^ b;
    case Op::BvAdd: return a + b;
    case Op::BvSub: return a - b;
    case Op::BvMul: return a * b;
    case Op::BvUdiv: return b == 0 ? -1 : a / b;
    case Op::BvUrem: return b == 0 ? a : a % b;
    case Op::BvShl: return a * shift();
    case Op::BvLshr: return a / shift();
    case Op::BvAshr: return signed_number(first) / shift();
    case Op::BvUlt: return a < b ? 1 : 0;
    case Op::BvUle: return a <= b ? 1 : 0;
    case Op::BvConcat: return a * Integer::power_of_two(last.sort()->width) + b;
    case Op::BvExtract: return a / Integer::power_of_two(node.indices[1]);
    case Op::BvToInt:
    case Op::IntToBv: return a;
    default: break;
  }
  Integer x = signed_number(first);
  const Integer y = signed_number(last);
  switch (node.op) {
    case Op::BvSlt: return x < y ? 1 : 0;
    case Op::BvSle: return x <= y ? 1 : 0;
    case Op::BvSdiv: return y == 0 ? (x < 0 ? 1 : -1) : x.abs() / y.abs() * ((x < 0) == (y < 0) ? 1 : -1);
    case Op::BvSrem: return y == 0 ? x : x.abs() % y * (x < 0 ? -1 : 1);
    case Op::BvSmod: return y == 0 ? x : y > 0 ? x % y : -(-x % y);
    default: return x;
  }
}

// `number` as a position in `text`, if it is one; the end counts.
std::optional<std::size_t> position_in(const std::u32string& text, const Integer& number) {
  if (number < 0 || number > Integer::from_size(text.size())) return std::nullopt;
  return static_cast<std::size_t>(*number.to_int64());
}

Integer decimal_value(const std::u32string& text) {
  if (text.empty() || text.find_first_not_of(U"0123456789") != std::u32string::npos) return -1;
  std::string digits;
  for (const char32_t digit : text) digits += static_cast<char>(digit);
  return Integer::parse(digits);
}

Value string_result(const Node& node, Operands operands) {
  const auto text = [&](std::u32string characters) {
    return Value::string(node.sort, std::move(characters));
  };
  const Integer& number = operands.back().number();
  if (node.op == Op::StrFromInt) return text(number < 0 ? U"" : unescape_string(number.to_string()));
  if (node.op == Op::StrFromCode) {
    if (number < 0 || number > max_code_point) return text({});
    return text(std::u32string(1, static_cast<char32_t>(*number.to_int64())));
  }
  const std::u32string& s = operands[0].text();
  switch (node.op) {
    case Op::StrLength: return {node.sort, Integer::from_size(s.size())};
    case Op::StrToInt: return {node.sort, decimal_value(s)};
    case Op::StrToCode: return {node.sort, s.size() == 1 ? std::int64_t{s[0]} : -1};
    case Op::StrSubstring: {
      const std::optional<std::size_t> start = position_in(s, operands[1].number());
      return text(start && number > 0 ? s.substr(*start, position_in(s, number).value_or(s.size())) : U"");
    }
    default: break;
  }
  const std::u32string& t = operands[1].text();
  switch (node.op) {
    case Op::StrConcat: return text(s + t);
    case Op::StrContains: return truth_value(node, s.find(t) != std::u32string::npos);
    case Op::StrPrefix: return truth_value(node, t.starts_with(s));
    case Op::StrSuffix: return truth_value(node, t.ends_with(s));
    case Op::StrLt: return truth_value(node, s.compare(t) < 0);
    case Op::StrLe: return truth_value(node, s.compare(t) <= 0);
    case Op::StrIndexOf: {
      const std::size_t found = s.find(t, position_in(s, number).value_or(std::u32string::npos));
      return {node.sort, found == std::u32string::npos ? -1 : Integer::from_size(found)};
    }
    default: {
      const std::size_t found = s.find(t);
      return text(found == std::u32string::npos
                      ? s
                      : s.substr(0, found) + operands[2].text() + s.substr(found + t.size()));
    }
  }
}

Value set_result(const Node& node, const Value& a, const Value& b) {
  const auto combine = [&](const Value& x, const Value& y) {
    const bool member = node.op == Op::SetUnion ? x.truth() || y.truth()
                                                : x.truth() && y.truth() == (node.op == Op::SetInter);
    return Value(x.sort(), member ? 1 : 0);
  };
  if (!a.steps().empty() || !b.steps().empty()) {
    Values cuts = a.cuts();
    std::ranges::copy(b.cuts(), std::back_inserter(cuts));
    return Value::piecewise(node.sort, cuts, [&](const Value& key) { return combine(a.at(key), b.at(key)); });
  }
  std::vector<Value::Entry> entries;
  for (const Value* set : {&a, &b}) {
    for (const Value::Entry& entry : set->entries()) {
      entries.emplace_back(entry.first, combine(a.at(entry.first), b.at(entry.first)));
    }
  }
  return Value::array(node.sort, combine(a.otherwise(), b.otherwise()), std::move(entries));
}

}  // namespace

std::optional<Value> apply_operator(const Node& node, Operands operands) {
  if (node.op == Op::Literal) {
    if (node.sort->kind == SortKind::Real) return Value::real(node.sort, rational_of(node));
    return node.sort->kind == SortKind::String ? Value::string(node.sort, unescape_string(node.text))
                                               : Value(node.sort, node.number);
  }
  if (node.op == Op::Apply) return std::nullopt;
  if (node.op == Op::Construct)
    return Value::datatype(node.sort, node.indices[0], {operands.begin(), operands.end()});
  if (node.op >= Op::SeqEmpty) return apply_sequence_operator(node, operands);
  if (node.op >= Op::RealAdd) return apply_real_operator(node, operands);
  if (node.op >= Op::StrConcat) return string_result(node, operands);
  if (node.op >= Op::BvNot) return Value(node.sort, bitvec_result(node, operands));
  const Value& first = operands.front();
  const Integer& a = first.number();
  const Integer& b = operands.back().number();
  switch (node.op) {
    case Op::Not: return truth_value(node, !first.truth());
    case Op::Eq: return truth_value(node, first == operands[1]);
    case Op::Select: return first.at(operands[1]);
    case Op::Store: return first.with(operands[1], operands[2]);
    case Op::ConstArray: return Value::array(node.sort, first);
    case Op::SetUnion:
    case Op::SetInter:
    case Op::SetMinus: return set_result(node, first, operands[1]);
    case Op::Test: return truth_value(node, first.constructor() == node.indices[0]);
    case Op::Field:
      return first.constructor() == node.indices[0] ? std::optional(first.fields()[node.indices[1]])
                                                    : std::nullopt;
    case Op::Add: return Value(node.sort, a + b);
    case Op::Sub: return Value(node.sort, a - b);
    case Op::Neg: return Value(node.sort, -a);
    case Op::Mul: return Value(node.sort, a * b);
    case Op::Abs: return Value(node.sort, a.abs());
    case Op::Div: return b == 0 ? std::nullopt : std::optional(Value(node.sort, a / b));
    case Op::Mod: return b == 0 ? std::nullopt : std::optional(Value(node.sort, a % b));
    case Op::Le: return truth_value(node, a <= b);
    case Op::Lt: return truth_value(node, a < b);
    default: throw std::logic_error("the evaluator handles this operator itself");
  }
}

bool may_be_unspecified(Term term) {
  if (term.is(Op::Div) || term.is(Op::Mod) || term.is(Op::RealDiv))
    return !term[1].is(Op::Literal) || term[1]->number == 0;
  return term.is(Op::Apply) || term.is(Op::SeqNth) ||
         (term.is(Op::Field) && term[0]->sort->constructors.size() > 1);
}

}  // namespace proust::smt
