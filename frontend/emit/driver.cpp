#include "frontend/emit/driver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "synth/translate/translator.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::frontend {
namespace {

std::string integer_text(const Integer& value) {
  if (value.abs().bit_length() < 63) return value.to_string();
  return value < 0 ? fmt::format("({}LL - 1)", (value + 1).to_string()) : value.to_string() + "ULL";
}

class DriverWriter final : synth::Translator {
 public:
  DriverWriter(Plan& plan, const Driver& driver, bool counted)
      : Translator(true, "rt_::Int"), plan_(plan), driver_(driver), counted_(counted) {}

  std::string write() && {
    std::string body;
    for (const Stage& stage : driver_.stages) {
      const std::string own = write(stage);
      const std::string label = stage.region.start == 0 ? "" : fmt::format("stage_{}: ", stage.region.start);
      body += driver_.stages.size() == 1 ? own : label + "{\n" + indented(own, 2) + "}\n";
    }
    std::string head;
    for (const std::string& declaration : driver_.declarations)
      head += "[[maybe_unused]] " + declaration + "\n";
    for (const Term each : registers_)
      head += fmt::format("[[maybe_unused]] {} {}{{}};\n", type_of(each), name_of(each));
    return head + body;
  }

 private:
  std::string type_of(Term variable) { return plan_.mirrors.spelling(plan_.symbols.type_of(variable)); }

  std::string name_of(Term variable) {
    smt::add_once(registers_, variable);
    return Names().claim(
        fmt::format("r{}_{}", std::ranges::find(registers_, variable) - registers_.begin(), variable->text));
  }

  // `value` has the type that the source gave it.
  static Expression input(smt::Sort sort, const std::string& value) {
    if (sort->kind == smt::SortKind::Int)
      return {.text = fmt::format("rt_::exact({})", value), .wide = true, .bound = Integer::power_of_two(64)};
    return {sort->kind == smt::SortKind::String ? fmt::format("rt_::text({})", value) : value};
  }

  std::string text(Term term) { return term.is(smt::SortKind::Int) ? widened(term) : operand(term); }

  std::optional<Expression> named(Term term) override {
    if (const auto known = spelled_.find(term); known != spelled_.end()) return known->second;
    if (term.is(Op::Literal) && term.is(smt::SortKind::String)) {
      std::string bytes;
      for (const char32_t c : smt::unescape_string(term->text)) bytes += static_cast<char>(c);
      return Expression{fmt::format("std::string({}, {})", quoted_text(bytes), bytes.size())};
    }
    // A long term that occurs twice is computed once, and only if it is needed.
    if (term.is(smt::SortKind::BitVec) || std::exchange(uses_[term], 0) < 2) return std::nullopt;
    Expression own = translate(term);
    constexpr std::size_t longest_repeated = 80;
    if (own.text.size() <= longest_repeated) return std::nullopt;
    const std::string name = fmt::format("t{}_", spelled_.size());
    shared_ += fmt::format("rt_::Once {}([&] {{ return {}; }});\n", name, own.text);
    own.text = name + "()";
    own.compound = false;
    return spelled_[term] = own;
  }

  Expression foreign(Term term) override {
    if (const std::optional<Integer> value = plan_.symbols.constant(term))
      return translate(plan_.symbols.number(*value));
    if (term.is(Op::Variable)) return input(term->sort, name_of(term));
    const Symbols::Lookup* lookup = plan_.symbols.find_lookup(term);
    if (lookup == nullptr) refuse(term, "is nothing that a driver can compute");
    std::vector<std::string> operands;
    for (const Term each : term->args) operands.push_back(text(each));
    return input(term->sort, lookup->code.filled(operands));
  }

  std::string helper(const std::string& name, const std::string& args) override {
    return fmt::format("proust::generated::{}({})", name, args);
  }
  std::string library(const std::string& name, Term /*term*/, std::string_view /*why*/) override {
    return "proust::generated::" + name;
  }

  void forget_terms() {
    spelled_.clear();
    uses_.clear();
    forget_translations();
  }

  std::string assignments(const Assignments& list, const smt::TermSet& told) {
    std::string computed;
    std::string assigned;
    for (const auto& [target, value] : list) {
      std::string given = told.contains(target) ? "told_" + name_of(target) : text(value);
      if (target.is(smt::SortKind::Int)) given = fmt::format("rt_::fit<{}>({})", type_of(target), given);
      if (list.size() > 1 && !told.contains(target)) {
        computed += fmt::format("{} new_{} = {};\n", type_of(target), name_of(target), given);
        given = "new_" + name_of(target);
      }
      const bool moves = target.is(smt::SortKind::String) && (list.size() > 1 || told.contains(target));
      assigned += fmt::format("{} = {};\n", name_of(target), moves ? "std::move(" + given + ")" : given);
    }
    return computed + assigned;
  }

  std::string write(const Way& way) {
    std::vector<std::string> operands;
    for (const Term each : way.code.operands())
      operands.push_back(each.is(Op::Variable) ? name_of(each) : text(each));
    const std::string statement = way.code.filled(operands);
    return (statement.empty() ? "" : statement + "\n") +
           (way.next ? fmt::format("goto stage_{};\n", *way.next) : "");
  }

  std::string call(const Stage& stage) {
    const Step& step = plan_.steps[*stage.step];
    const std::string arguments = join(step.arguments, "", [this](Term each) {
      return ", " +
             (each.is(smt::SortKind::Int) ? fmt::format("rt_::fit<Number_>({})", text(each)) : text(each));
    });
    const std::string results =
        join(step.results, ", ", [this](const auto& each) { return "told_" + name_of(each.first); });
    const std::string target = results.empty()            ? ""
                               : step.results.size() == 1 ? "auto " + results + " = "
                                                          : "auto [" + results + "] = ";
    if (const Term way = stage.way_register; !way.is_null())
      spelled_[way] = input(way->sort, "told_" + name_of(way));
    return fmt::format("{}object_.@{}@(tx{});\n", target, *stage.step, arguments);
  }

  std::string write(const Stage& stage) {
    const std::vector<Way>& ways = stage.region.ways;
    Terms roots = smt::concat({stage.way}, stage.fits);
    for (const Way& way : ways) {
      for (const auto& [target, value] : way.registers) roots.push_back(value);
    }
    for (const Term root : roots) ++uses_[root];
    for (const Term part : smt::subterms(roots)) {
      for (const Term each : part->args) ++uses_[each];
    }
    std::string body = counted_ ? "rt_::burn(fuel_);\n" : "";
    for (const Term fits : stage.fits)
      body += fmt::format("if (!{}) proust::generated::does_not_fit();\n", text(fits));
    if (stage.step) body += call(stage);
    if (ways.size() > 1) body += fmt::format("const rt_::Int way_ = {};\n", text(stage.way));
    std::vector<std::string> assigned;
    assigned.reserve(ways.size());
    for (const Way& way : ways) assigned.push_back(assignments(way.registers, stage.told[assigned.size()]));
    forget_terms();  // What follows is over the registers' new values.
    for (std::size_t w = 0; w < ways.size(); ++w) {
      const std::string own = assigned[w] + write(ways[w]);
      body += w + 1 == ways.size() ? own : fmt::format("if (way_ == {}) {{\n{}}}\n", w, indented(own, 2));
    }
    return std::exchange(shared_, {}) + body;
  }

  Plan& plan_;
  const Driver& driver_;
  bool counted_;
  Terms registers_;
  std::unordered_map<Term, Expression> spelled_;
  std::unordered_map<Term, std::size_t> uses_;
  std::string shared_;
};

}  // namespace

std::string indented(const std::string& lines, std::size_t indent) {
  std::string text;
  for (const char c : lines) {
    if (c != '\n' && (text.empty() || text.back() == '\n')) text.append(indent, ' ');
    text += c;
  }
  return text;
}

std::string driver_text(Plan& plan, const Driver& driver, std::size_t indent, bool counted) {
  return indented(DriverWriter(plan, driver, counted).write(), indent);
}

std::string parameter_list(Plan& plan, const Function& function, const std::string& first,
                           bool with_defaults) {
  std::string list = first;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const Parameter& parameter = function.parameters[i];
    const Variable& variable = *parameter.variable;
    const Type& type = *variable.type;
    // The body of a transaction may run again, so nothing is taken from the caller.
    const char* form = variable.expiring                          ? "{}&&"
                       : variable.reference && !variable.constant ? "{}&"
                       : variable.reference || !(type.is_number() || type.family == "string_view")
                           ? "const {}&"
                           : "{}";
    list += fmt::format("{}[[maybe_unused]] {} {}", list.empty() ? "" : ", ",
                        fmt::format(fmt::runtime(form), type.spelling), Lowering::argument(function, i));
    if (!with_defaults || parameter.fallback.form == Form::nothing) continue;
    const Node& fallback = parameter.fallback;
    if (fallback.form == Form::number) {
      list += fmt::format(" = static_cast<{}>({})", type.spelling, integer_text(fallback.number));
    } else {
      const std::string result = type.kind == Kind::string ? "std::string" : type.spelling;
      list += fmt::format(" = rt_::as<{}>([] {{\n{}  }}())", result,
                          driver_text(plan, plan.default_argument(parameter), 4));
    }
  }
  return list;
}

}  // namespace proust::frontend
