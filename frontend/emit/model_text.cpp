#include "frontend/emit/model_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/print.hpp"

namespace proust::frontend {
namespace {

constexpr std::size_t model_width = 110;

// Breaks an S-expression that is too long between its operands. A string literal has no raw '"' in it.
std::string broken(std::string_view text, std::size_t column) {
  if (column + text.size() <= model_width || !text.starts_with('(') || column > model_width / 2)
    return std::string(text);
  std::vector<std::string_view> items;
  std::size_t depth = 0;
  bool quoted = false;
  for (std::size_t at = 1, begin = 1; at < text.size(); ++at) {
    quoted = quoted != (text[at] == '"');
    if (quoted) continue;
    if (depth == 0 && (text[at] == ' ' || text[at] == ')')) {
      items.push_back(text.substr(begin, at - begin));
      begin = at + 1;
    }
    depth += text[at] == '(' ? 1 : 0;
    depth -= text[at] == ')' ? 1 : 0;
  }
  constexpr std::size_t longest_head = 6;
  const bool hangs = items[0].size() <= longest_head;
  const std::size_t indent = column + 2 + (hangs ? items[0].size() : 0);
  std::string result = fmt::format("({}", items[0]);
  for (std::size_t i = 1; i < items.size(); ++i)
    result += (i == 1 && hangs ? " " : "\n" + std::string(indent, ' ')) + broken(items[i], indent);
  return result + ")";
}

std::string width_name(const Type& type) {
  if (type.bits % 8 != 0) return "int64";
  return fmt::format("{}int{}", type.is_signed ? "" : "u", type.bits);
}

std::string short_place(const Where& where) {
  return printable(fmt::format("{}:{}", std::filesystem::path(where.file).filename().string(), where.line));
}

class ModelWriter {
 public:
  explicit ModelWriter(Plan& plan) : plan_(plan), store_(plan.symbols.store) {}

  ModelText write() && {
    const Type& type = *plan_.source.type;
    add(type.where, fmt::format("; The class {} of {}, as a model. Written by proust-frontend.\n", type.name,
                                short_place(type.where)));
    write_keywords();
    write_declarations();
    write_states();
    for (const Step& step : plan_.steps) write_step(step);
    return std::move(model_);
  }

 private:
  void add(const Where& where, const std::string& text) {
    model_.places.emplace_back(model_.text.size(), where);
    model_.text += text;
  }

  static std::string declared(const Terms& variables) {
    return join(variables, " ",
                [](Term each) { return fmt::format("({} {})", each->text, to_string(each->sort)); });
  }

  void write_keywords() {
    std::vector<std::string> widths;
    if (plan_.wide) widths.emplace_back("Int int128");
    for (const Term each : plan_.components) {
      const Type* type = plan_.layout.find(each)->type;
      if (type != nullptr && width_name(*type) != "int64")
        widths.push_back(each->text + " " + width_name(*type));
    }
    for (const auto& [name, type] : plan_.layout.fields()) {
      if (width_name(*type) != "int64") widths.push_back(name + " " + width_name(*type));
    }
    model_.text += fmt::format(
        "(set-info :proust-state \"{}\")\n(set-info :proust-methods \"{}\")\n(set-info :proust-locations "
        "\"1024\")\n",
        join(plan_.components, " ", [](Term each) { return each->text; }),
        join(plan_.steps, " ", [](const Step& step) { return step.name; }));
    if (!widths.empty()) model_.text += fmt::format("(set-info :proust-types \"{}\")\n", join(widths, " "));
    std::vector<std::string> checked;
    for (const Step& step : plan_.steps) {
      if (!step.fits.empty()) checked.push_back(step.name);
    }
    if (!checked.empty()) model_.text += fmt::format("(set-info :proust-fits \"{}\")\n", join(checked, " "));
    model_.text += "\n";
  }

  void write_declarations() {
    for (const smt::Sort sort : plan_.layout.datatypes()) {
      const std::string constructors = join(sort->constructors, " ", [](const smt::Constructor& each) {
        return "(" + each.name +
               join(each.fields, "",
                    [](const smt::Field& field) {
                      return fmt::format(" ({} {})", field.name, to_string(field.sort));
                    }) +
               ")";
      });
      model_.text += fmt::format("(declare-datatype {} ({}))\n", sort->name, constructors);
    }
    Terms all;
    for (const Step& step : plan_.steps) {
      all = smt::concat(all, step.fits);
      for (const Assignments* list : {&step.updates, &step.results}) {
        for (const auto& [target, value] : *list) all.push_back(value);
      }
    }
    for (const Term each : smt::concat(plan_.constants, plan_.components)) {
      if (plan_.first_values.contains(each)) all.push_back(plan_.first_values.at(each));
    }
    const auto in_model = [this](Term each) { return plan_.symbols.find_lookup(each) == nullptr; };
    for (const Term part : smt::subterms(all, in_model)) {
      if (!part.is(Op::Apply) || !in_model(part)) continue;
      model_.text += fmt::format("(define-fun {} () Int {})\n", part->function->name,
                                 to_string(store_.integer(*plan_.symbols.constant(part))));
    }
    for (const Term each : plan_.constants)
      add(plan_.layout.find(each)->where,
          fmt::format("(declare-const {} {})\n", each->text, to_string(each->sort)));
    for (const Term each : plan_.constants) {
      if (plan_.first_values.contains(each) && plan_.first_values.at(each)->args.empty())
        add(plan_.layout.find(each)->where,
            fmt::format("(assert {})\n", to_string(eq(each, plan_.first_values.at(each)))));
    }
  }

  void write_states() {
    Terms bounds;
    const auto is_scalar_component = [this](Term each) {
      return !each.is_null() && each.is(smt::SortKind::Int) && std::ranges::count(plan_.components, each) > 0;
    };
    for (const auto& [path, layout] : plan_.layout.containers()) {
      if (!is_scalar_component(layout.size) || plan_.layout.find(layout.size)->derived) continue;
      bounds.push_back(le(layout.first.is_null() ? store_.integer(0) : layout.first, layout.size));
    }
    Terms first;
    for (const Term each : plan_.components) {
      if (each.is(smt::SortKind::Array)) first.push_back(eq(each, plan_.symbols.zero(each->sort)));
      if (plan_.first_values.contains(each)) first.push_back(eq(each, plan_.first_values.at(each)));
    }
    const auto define = [&](const char* name, const Terms& parts) {
      const Term formula = conjunction(store_, parts);
      Terms used = plan_.components;
      std::erase_if(used, [&](Term each) { return !mentions(formula, {each}); });
      return fmt::format("(define-fun {} ({}) Bool\n  {})\n", name, declared(used),
                         broken(to_string(formula), 2));
    };
    if (!bounds.empty()) add(plan_.source.type->where, "\n" + define("invariant", bounds));
    add(plan_.source.constructors[0]->where,
        "\n; The constructor may then fill the containers, and set what is left open here.\n" +
            define("initial", first));
  }

  // Gives a name to each long term that occurs twice.
  std::string with_names(Term formula, const smt::Substitution& renamed, Names& names) {
    const auto in_model = [this](Term each) { return plan_.symbols.find_lookup(each) == nullptr; };
    const Terms parts = smt::subterms({formula}, in_model);
    std::unordered_map<Term, std::size_t> uses;
    for (const Term part : parts) {
      for (const Term operand : in_model(part) ? part->args : Terms()) ++uses[operand];
    }
    constexpr std::size_t longest_repeated = 24;
    std::unordered_map<Term, Term> written;
    std::string text;
    std::size_t lets = 0;
    for (const Term part : parts) {
      Terms operands;
      for (const Term operand : in_model(part) ? part->args : Terms())
        operands.push_back(written.at(operand));
      Term& own = written[part] = operands.empty() ? renamed(part) : rebuild(part, operands);
      if (uses[part] < 2 || operands.empty() || to_string(own).size() <= longest_repeated) continue;
      const auto hint = plan_.named.find(part);
      const std::string name = names.claim(part.is(Op::Select)            ? "entry"
                                           : part.is(Op::Test)            ? "found"
                                           : part.is(Op::Field)           ? field_name(part)
                                           : hint != plan_.named.end()    ? hint->second->text
                                           : part.is(smt::SortKind::Bool) ? "condition"
                                                                          : "value");
      text += fmt::format("  (let (({} {}))\n", name, broken(to_string(own), name.size() + 10));
      own = store_.variable(name, part->sort, "let");
      ++lets;
    }
    return text + "  " + broken(to_string(written.at(formula)), 2) + std::string(lets, ')');
  }

  static std::string field_name(Term read) {
    if (read[0]->sort->constructors.size() > 1) return "old";
    return read[0]->sort->constructors[0].fields[read->indices[1]].name.substr(read[0]->sort->name.size());
  }

  void write_step(const Step& step) {
    Names names = plan_.symbols.globals;
    smt::Substitution renamed;
    Terms arguments;
    Terms parts;
    Terms all;
    for (const Assignments* list : {&step.updates, &step.results}) {
      for (const auto& [target, value] : *list) all.insert(all.end(), {target, value});
    }
    const Terms leaves = smt::subterms(all);
    Terms before;
    Terms later;
    for (const Term each : plan_.components) {
      const bool used = std::ranges::count(leaves, each) > 0;
      const bool last_chance = &step == &plan_.steps.back() && !named_.contains(each);
      if (!used && !last_chance && !(before.empty() && each == plan_.components.back())) continue;
      named_.insert(each);
      before.push_back(store_.variable(each->text + "0", each->sort));
      later.push_back(store_.variable(each->text + "1", each->sort));
      renamed.bind(each, before.back());
      const auto update = std::ranges::find(step.updates, each, &Assignments::value_type::first);
      parts.push_back(eq(later.back(), update == step.updates.end() ? each : update->second));
    }
    for (const Term each : step.arguments) {
      before.push_back(
          store_.variable(names.claim(each.is(Op::Apply) ? each->function->name : each->text), each->sort));
      renamed.bind(each, before.back());
      arguments.push_back(before.back());
    }
    for (const auto& [target, value] : step.results) {
      later.push_back(store_.variable(names.claim(target->text), target->sort));
      parts.push_back(eq(later.back(), value));
    }
    const std::string head = fmt::format("(define-fun {} ({}", step.name, declared(before));
    const bool fits = head.size() + declared(later).size() + 7 <= model_width;
    add(step.where,
        fmt::format("\n; {}\n{}{}{}) Bool\n{})\n", short_place(step.where), head, fits ? " " : "\n    ",
                    declared(later), with_names(conjunction(store_, parts), renamed, names)));
    if (step.fits.empty()) return;
    const Term all_fit = conjunction(store_, step.fits);
    Terms used = plan_.components;
    std::erase_if(used, [&](Term each) { return !mentions(all_fit, {each}); });
    add(step.where,
        fmt::format("(define-fun {}.fits ({}) Bool\n{})\n", step.name, declared(smt::concat(used, arguments)),
                    with_names(all_fit, {step.arguments, arguments}, names)));
  }

  Plan& plan_;
  smt::TermStore& store_;
  ModelText model_;
  smt::TermSet named_;  // The components that some step has named, as each must be.
};

}  // namespace

ModelText model_text(Plan& plan) { return ModelWriter(plan).write(); }

}  // namespace proust::frontend
