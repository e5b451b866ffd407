#include "synth/emit/translate/cpp_expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "synth/emit/translate/cpp_helpers.hpp"
#include "synth/emit/translate/fields.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

constexpr std::size_t max_expression_length = 20'000;

[[noreturn]] void refuse(Term term, std::string_view why) {
  throw NotComputable(fmt::format("{} {}", to_string(term).substr(0, 200), why));
}

std::set<std::string> names_in_scope() {
  std::set<std::string> names = helper_names();
  names.insert({"s", "Int", "Span", "Row", "Tag", "Mode", "Method", "rows", "row", "needs", "always"});
  return names;
}

bool has_strings(smt::Sort sort, std::set<smt::Sort>& seen) {
  if (!seen.insert(sort).second) return false;
  if (sort->kind == SortKind::Array)
    return has_strings(sort->index, seen) || has_strings(sort->element, seen);
  for (const smt::Constructor& constructor : sort->constructors) {
    for (const smt::Field& field : constructor.fields) {
      if (has_strings(field.sort, seen)) return true;
    }
  }
  return sort->kind == SortKind::String;
}

// Calls a member of the state object with its String arguments as text, or as given if it accepts nothing
// else.
std::string string_forwarder(const std::string& member, const Terms& args) {
  const auto listed = [&args](std::string_view before, std::string_view after_string) {
    std::size_t next = 0;
    return join(args, ", ", [&](Term arg) {
      return fmt::format("{}a{}{}", before, next++, arg.is(SortKind::String) ? after_string : "");
    });
  };
  return fmt::format(
      "constexpr decltype(auto) {0}(const auto& s, {1}) {{\n"
      "  if constexpr (requires {{ s.{0}({2}); }}) return s.{0}({2}); else return s.{0}({3});\n}}\n",
      member, listed("const auto& ", ""), listed("", ".text"), listed("", ".given"));
}

bool is_wide_bits(Term term) { return term.is(SortKind::BitVec) && term->sort->width > 64; }

bool fits_int64(const Integer& number) { return number.abs().to_int64().has_value(); }

// C++ has no 128-bit literals.
std::string wide_literal(const Integer& number) {
  if (fits_int64(number)) return fmt::format("Int{{{}}}", number.to_string());
  const Integer base = Integer::power_of_two(62);
  return fmt::format("({} * {} + {})", wide_literal(number / base), base.to_string(),
                     (number % base).to_string());
}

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

StateMembers::StateMembers(const verify::Model& model) {
  for (const verify::Observer& observer : model.observers)
    observers_.push_back(identifiers_.claim(observer.name));
}

const std::string& StateMembers::operation(Term application) {
  const auto [constructor, position] = application->indices;
  const std::string name =
      application.is(Op::Apply)       ? application->function->name
      : application.is(Op::Construct) ? "make " + application->sort->constructors[constructor].name
      : application.is(Op::Test)      ? "is " + application[0]->sort->constructors[constructor].name
                                      : application[0]->sort->constructors[constructor].fields[position].name;
  const std::string key = fmt::format("{} {}", static_cast<int>(application->op), name);
  if (!operations_.contains(key)) operations_.emplace(key, identifiers_.claim(name));
  return operations_.at(key);
}

CppExpressions::CppExpressions(const verify::Model& model, std::size_t method, StateMembers& members)
    : method_(model.methods[method]), members_(members) {
  Identifiers identifiers(names_in_scope());
  for (const Term arg : method_.args) argument_names_.push_back(identifiers.claim(arg->text));
  for (const Observation& observation : observations_of(model, method))
    observations_.emplace(observation.term, observation);
}

void CppExpressions::expect_guarded_fields(Term term, Term given) const {
  const Term field = unguarded_field(term, given, [this](Term part) { return observations_.contains(part); });
  if (!field.is_null()) refuse(field, "has no value under another constructor; test for its own first");
}

std::string CppExpressions::write_given(Term term, Term given) {
  std::string text = write(term);
  expect_guarded_fields(term, given);
  return text;
}

std::string CppExpressions::write_location(Term term, Term given) {
  const std::string text = write_given(term, given);
  return translate(term).raw ? widened(term) : text;
}

CppExpressions::Uses CppExpressions::take_uses() {
  translated_.clear();
  return std::exchange(uses_, {});
}

CppExpressions::Expression CppExpressions::translate(Term term) {
  if (const auto known = translated_.find(term); known != translated_.end()) return known->second;
  const Expression expression = unchecked(term);
  if (is_wide_bits(term) && !expression.raw) refuse(term, "has more than 64 bits");
  if (expression.bound >= Integer::power_of_two(126)) refuse(term, "could outgrow 128 bits");
  if (expression.text.size() > max_expression_length) refuse(term, "is too long when written out");
  return translated_[term] = expression;
}

std::string CppExpressions::operand(Term term) {
  const Expression expression = translate(term);
  return expression.compound ? "(" + expression.text + ")" : expression.text;
}

std::string CppExpressions::widened(Term term) {
  const Expression expression = translate(term);
  if (expression.wide) return operand(term);
  return term.is(Op::Literal) ? wide_literal(term->number) : helper("wide", expression.text).text;
}

// A bit-vector as a std::uint64_t that is zero above its width.
std::string CppExpressions::bits(Term term) {
  if (is_wide_bits(term)) refuse(term, "has more than 64 bits");
  if (term.is(Op::Literal)) return write(term);
  return helper("bits", fmt::format("{}, {}", write(term), term->sort->width)).text;
}

CppExpressions::Expression CppExpressions::helper(const std::string& name, const std::string& args) {
  uses_.names.insert(name);
  return {fmt::format("{}({})", name, args)};
}

CppExpressions::Expression CppExpressions::input(Term term, std::string text) {
  if (term.is(SortKind::Bool)) return helper("truth", text);
  return {
      .text = std::move(text), .bound = term.is(SortKind::Int) ? Integer::power_of_two(64) : 0, .raw = true};
}

CppExpressions::Expression CppExpressions::member_call(Term term, const std::string& member,
                                                       const Terms& args) {
  // A bit-vector's unused high bits are dropped, so that one value cannot hash in two ways.
  const auto argument = [&](Term arg) {
    uses_.hands_over_sums = uses_.hands_over_sums || translate(arg).wide;
    std::set<smt::Sort> seen;
    if (term.is(Op::Apply) && !arg.is(SortKind::String) && has_strings(arg->sort, seen))
      return helper("by_value", write(arg)).text;
    return arg.is(SortKind::BitVec) && !is_wide_bits(arg) ? bits(arg) : write(arg);
  };
  const std::string call = fmt::format("s.{}({})", member, join(args, ", ", argument));
  uses_.names.insert("s");
  if (std::ranges::count(uses_.calls, call) == 0) uses_.calls.push_back(call);
  if (std::ranges::none_of(args, [](Term arg) { return arg.is(SortKind::String); })) return input(term, call);
  uses_.forwarders.insert(string_forwarder(member, args));
  const auto key = [&](Term arg) {
    return arg.is(SortKind::String) ? helper("as_key", write(arg)).text : argument(arg);
  };
  return input(term, fmt::format("ask::{}(s, {})", member, join(args, ", ", key)));
}

CppExpressions::Expression CppExpressions::unchecked(Term term) {
  if (term.is(Op::Literal)) return literal(term);
  if (const auto arg = std::ranges::find(method_.args, term); arg != method_.args.end()) {
    const std::string& name = argument_names_[static_cast<std::size_t>(arg - method_.args.begin())];
    uses_.names.insert(name);
    return input(term, name);
  }
  if (const auto seen = observations_.find(term); seen != observations_.end()) {
    return member_call(term, members_.observer(seen->second.observer), seen->second.args);
  }
  if (term.is(SortKind::Bool) && observations_.contains(!term)) return {"!" + operand(!term)};
  // An observer `(<= a b)` also answers `(< b a)`, and the other way round.
  if (term.is(Op::Lt) || term.is(Op::Le)) {
    const Term opposite = make(term.is(Op::Lt) ? Op::Le : Op::Lt, {term[1], term[0]});
    if (observations_.contains(opposite) || observations_.contains(!opposite)) return translate(!opposite);
  }
  const auto each = [&](std::string_view glue) {
    return join(term->args, glue, [this](Term arg) { return operand(arg); });
  };
  switch (term->op) {
    case Op::Not: {
      const bool compares = (term[0].is(Op::Eq) || term[0].is(Op::Lt) || term[0].is(Op::Le)) &&
                            !write(term[0]).starts_with("truth(") && !write(term[0]).starts_with('!');
      return compares ? comparison(term[0], true) : Expression{"!" + operand(term[0])};
    }
    case Op::And: return {each(" && "), true};
    case Op::Or: return {each(" || "), true};
    case Op::Eq:
    case Op::Lt:
    case Op::Le:
    case Op::BvUlt:
    case Op::BvUle: return comparison(term, false);
    case Op::Ite: {
      const auto branch = [&](Term t) {
        return term.is(SortKind::Int) ? widened(t) : term.is(SortKind::BitVec) ? bits(t) : operand(t);
      };
      if (!term.is(SortKind::Int) && !term.is(SortKind::BitVec) && !term.is(SortKind::Bool)) break;
      return {fmt::format("{} ? {} : {}", operand(term[0]), branch(term[1]), branch(term[2])), true,
              term.is(SortKind::Int), std::max(translate(term[1]).bound, translate(term[2]).bound)};
    }
    case Op::Apply: uses_.declared_functions = true; [[fallthrough]];
    case Op::Test: return member_call(term, members_.operation(term), term->args);
    case Op::Field:
      uses_.builds_or_unwraps = uses_.builds_or_unwraps || term[0]->sort->constructors.size() > 1;
      return member_call(term, members_.operation(term), term->args);
    case Op::Construct:
      // C++ could not tell the instances of a parametric sort apart, and a field would cut a sum short.
      if ((term->args.empty() && !term->sort->parameters.empty()) ||
          std::ranges::any_of(term->args, [this](Term arg) { return translate(arg).wide; }))
        break;
      uses_.builds_or_unwraps = true;
      return member_call(term, members_.operation(term), term->args);
    case Op::BvToInt: return input(term, bits(term[0]));
    case Op::Add:
    case Op::Sub:
    case Op::Neg:
    case Op::Mul:
    case Op::Div:
    case Op::Mod:
    case Op::Abs: return arithmetic(term);
    case Op::Variable:
    case Op::Select: refuse(term, "is not an argument or an observer");
    default:
      if (term.is(SortKind::BitVec)) return bitvec(term);
  }
  refuse(term, "has no C++ form; name it as an observer");
}

CppExpressions::Expression CppExpressions::literal(Term term) {
  const Integer& number = term->number;
  if (term.is(SortKind::Bool)) return {term.is_true() ? "true" : "false"};
  if (term.is(SortKind::BitVec)) return {fmt::format("std::uint64_t{{0x{}U}}", number.to_string(16))};
  if (term.is(SortKind::Int)) {
    return {fits_int64(number) ? number.to_string() : wide_literal(number), number < 0, !fits_int64(number),
            number.abs()};
  }
  if (!term.is(SortKind::String)) refuse(term, "has no C++ form; name it as an observer");
  std::string bytes;
  for (const char32_t code : smt::unescape_string(term->text)) {
    if (code > '~') refuse(term, "is not ASCII");
    bytes += static_cast<char>(code);
  }
  return {fmt::format("std::string_view({}, {})", cpp_string(bytes), bytes.size())};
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
  const std::string relation =
      equality ? (negated ? "!=" : "==")
               : std::string(negated == mirrored ? "<" : ">") + (negated == strict ? "=" : "");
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
