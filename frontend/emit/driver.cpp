#include "frontend/emit/driver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::frontend {
namespace {

std::string integer_text(const Integer& value) {
  if (value.abs().bit_length() < 63) return fmt::format("rt_::Int{{{}}}", value.to_string());
  const Integer half = Integer::power_of_two(32);
  return fmt::format("({} * 4294967296 + {})", integer_text(value / half), (value % half).to_string());
}

// An Int is exact, in 128 bits.
const char* pattern_of(Op op) {
  switch (op) {
    case Op::Not: return "!{}";
    case Op::Ite: return "({} ? {} : {})";
    case Op::Eq: return "({} == {})";
    case Op::StrLt:
    case Op::Lt: return "({} < {})";
    case Op::Le: return "({} <= {})";
    case Op::Add: return "rt_::sum({}, {})";
    case Op::Sub: return "rt_::difference({}, {})";
    case Op::Neg: return "(-{})";
    case Op::Mul: return "rt_::product({}, {})";
    case Op::Div: return "rt_::quotient({}, {})";
    case Op::Mod: return "rt_::remainder({}, {})";
    case Op::BvAnd: return "({} & {})";
    case Op::BvToInt: return "{}";
    case Op::StrConcat: return "({} + {})";
    case Op::StrLength: return "rt_::Int{{rt_::str::len({})}}";
    case Op::StrPrefix: return "rt_::str::prefixof({}, {})";
    case Op::StrSuffix: return "rt_::str::suffixof({}, {})";
    case Op::StrFromInt: return "rt_::str::from_int({})";
    case Op::StrFromCode: return "rt_::str::from_code({})";
    default: throw std::logic_error(fmt::format("a driver cannot compute '{}'", info(op).name));
  }
}

class DriverWriter {
 public:
  DriverWriter(Plan& plan, const Driver& driver, bool counted)
      : plan_(plan), driver_(driver), counted_(counted) {}

  std::string write() && {
    std::string body;
    for (const Stage& stage : driver_.stages) {
      const std::string text = write(stage);
      const std::string label = stage.region.start == 0 ? "" : fmt::format("stage_{}: ", stage.region.start);
      body += driver_.stages.size() == 1 ? text : label + "{\n" + indented(text, 2) + "}\n";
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

  static std::string as_term(smt::Sort sort, const std::string& value) {
    if (sort->kind == smt::SortKind::Int) return fmt::format("rt_::exact({})", value);
    return sort->kind == smt::SortKind::String ? fmt::format("rt_::text({})", value) : value;
  }

  std::string compose(Term term) {
    if (const std::optional<Integer> value = plan_.symbols.constant(term)) return integer_text(*value);
    if (term.is(Op::Variable)) return as_term(term->sort, name_of(term));
    if (term.is(Op::Literal) && term.is(smt::SortKind::Bool)) return term.is_true() ? "true" : "false";
    if (term.is(Op::Literal)) {
      std::string bytes;
      for (const char32_t c : smt::unescape_string(term->text)) bytes += static_cast<char>(c);
      return fmt::format("std::string({}, {})", quoted_text(bytes), bytes.size());
    }
    std::vector<std::string> operands;
    for (const Term operand : term->args) operands.push_back(text(operand));
    if (const Symbols::Lookup* lookup = plan_.symbols.find_lookup(term))
      return as_term(term->sort, lookup->code.filled(operands));
    if (term.is(Op::And) || term.is(Op::Or))
      return "(" + join(operands, term.is(Op::And) ? " && " : " || ") + ")";
    if (term.is(Op::IntToBv))
      return fmt::format("({} & {})", operands[0],
                         integer_text(Integer::power_of_two(term->sort->width) - 1));
    operands.resize(3);
    return fmt::format(fmt::runtime(pattern_of(term->op)), operands[0], operands[1], operands[2]);
  }

  // A long term that occurs twice is computed once, and only if it is needed.
  std::string text(Term term) {
    if (const auto known = spelled_.find(term); known != spelled_.end()) return known->second;
    std::string result = compose(term);
    constexpr std::size_t longest_repeated = 80;
    if (result.size() > longest_repeated && uses_[term] > 1) {
      const std::string name = fmt::format("t{}_", spelled_.size());
      shared_ += fmt::format("rt_::Once {}([&] {{ return {}; }});\n", name, result);
      result = name + "()";
    }
    return spelled_[term] = result;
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

  std::string write(const Way& way, const smt::TermSet& told) {
    const std::string text = assignments(way.registers, told);
    std::vector<std::string> operands;
    for (const Term operand : way.code.operands())
      operands.push_back(operand.is(Op::Variable) ? name_of(operand) : compose(operand));
    const std::string statement = way.code.filled(operands);
    return text + (statement.empty() ? "" : statement + "\n") +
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
    if (!stage.way_register.is_null()) spelled_[stage.way_register] = "told_" + name_of(stage.way_register);
    return fmt::format("{}object_.@{}@(tx{});\n", target, *stage.step, arguments);
  }

  std::string write(const Stage& stage) {
    const std::vector<Way>& ways = stage.region.ways;
    spelled_.clear();
    uses_.clear();
    Terms roots{stage.way};
    for (const Way& way : ways) {
      for (const auto& [target, value] : way.registers) roots.push_back(value);
    }
    for (const Term root : roots) ++uses_[root];
    for (const Term part : smt::subterms(roots)) {
      for (const Term operand : part->args) ++uses_[operand];
    }
    std::string body = counted_ ? "rt_::burn(fuel_);\n" : "";
    if (stage.step) body += call(stage);
    if (ways.size() > 1) body += fmt::format("const rt_::Int way_ = {};\n", text(stage.way));
    for (std::size_t w = 0; w < ways.size(); ++w) {
      const std::string text = write(ways[w], stage.told[w]);
      body += w + 1 == ways.size() ? text : fmt::format("if (way_ == {}) {{\n{}}}\n", w, indented(text, 2));
    }
    return std::exchange(shared_, {}) + body;
  }

  Plan& plan_;
  const Driver& driver_;
  bool counted_;
  Terms registers_;
  std::unordered_map<Term, std::string> spelled_;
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
