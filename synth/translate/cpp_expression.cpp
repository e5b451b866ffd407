#include "synth/translate/cpp_expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "synth/translate/cpp_helpers.hpp"
#include "synth/translate/fields.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

std::set<std::string> names_in_scope() {
  std::set<std::string> names = helper_names();
  names.insert({"s", "Int", "Span", "Row", "Tag", "Mode", "Method", "rows", "row", "needs", "always"});
  return names;
}

// Calls a member of the state object with its String arguments as text, or failing that, as given.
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

}  // namespace

CppExpressions::CppExpressions(const verify::Model& model, std::size_t method, StateMembers& members)
    : Translator(false, "Int"), method_(model.methods[method]), members_(members) {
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
  forget_translations();
  return std::exchange(uses_, {});
}

std::string CppExpressions::helper(const std::string& name, const std::string& args) {
  uses_.names.insert(name);
  return fmt::format("{}({})", name, args);
}

std::string CppExpressions::library(const std::string& /*name*/, Term term, std::string_view why) {
  refuse(term, why);
}

CppExpressions::Expression CppExpressions::input(Term term, std::string text) {
  if (term.is(SortKind::Bool)) return {helper("truth", text)};
  return {
      .text = std::move(text), .bound = term.is(SortKind::Int) ? Integer::power_of_two(64) : 0, .raw = true};
}

CppExpressions::Expression CppExpressions::member_call(Term term, const std::string& member,
                                                       const Terms& args) {
  // A bit-vector's unused high bits are dropped, so that one value cannot hash in two ways.
  const auto argument = [&](Term arg) {
    uses_.hands_over_sums = uses_.hands_over_sums || translate(arg).wide;
    if (term.is(Op::Apply) && !arg.is(SortKind::String) && has_kind(arg->sort, SortKind::String))
      return helper("by_value", write(arg));
    return arg.is(SortKind::BitVec) && !is_wide_bits(arg) ? bits(arg) : write(arg);
  };
  const std::string call = fmt::format("s.{}({})", member, join(args, ", ", argument));
  uses_.names.insert("s");
  uses_.asked.insert(term);
  if (std::ranges::count(uses_.calls, call) == 0) uses_.calls.push_back(call);
  if (std::ranges::none_of(args, [](Term arg) { return arg.is(SortKind::String); })) return input(term, call);
  uses_.forwarders.insert(string_forwarder(member, args));
  const auto key = [&](Term arg) {
    return arg.is(SortKind::String) ? helper("as_key", write(arg)) : argument(arg);
  };
  return input(term, fmt::format("ask::{}(s, {})", member, join(args, ", ", key)));
}

std::optional<CppExpressions::Expression> CppExpressions::named(Term term) {
  if (const auto arg = std::ranges::find(method_.args, term); arg != method_.args.end()) {
    const std::string& name = argument_names_[static_cast<std::size_t>(arg - method_.args.begin())];
    uses_.names.insert(name);
    return input(term, name);
  }
  if (const auto seen = observations_.find(term); seen != observations_.end()) {
    return member_call(term, members_.observer(seen->second.observer), seen->second.args);
  }
  if (term.is(SortKind::Bool) && observations_.contains(!term)) return Expression{"!" + operand(!term)};
  // An observer `(<= a b)` also answers `(< b a)`, and the other way round.
  if (term.is(Op::Lt) || term.is(Op::Le)) {
    const Term opposite = make(term.is(Op::Lt) ? Op::Le : Op::Lt, {term[1], term[0]});
    if (observations_.contains(opposite) || observations_.contains(!opposite)) return translate(!opposite);
  }
  return std::nullopt;
}

CppExpressions::Expression CppExpressions::foreign(Term term) {
  switch (term->op) {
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
    case Op::Variable:
    case Op::Select: refuse(term, "is not an argument or an observer");
    default: break;
  }
  refuse(term, "has no C++ form; name it as an observer");
}

}  // namespace proust::synth
