#include "verifier/servois/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "verifier/base/text.hpp"
#include "verifier/servois/draft.hpp"
#include "verifier/servois/names.hpp"
#include "verifier/smt/parse/script.hpp"

namespace proust::servois {
namespace {

SExpr symbol(std::string text, std::size_t at) {
  return {.kind = SExpr::Kind::Symbol, .text = std::move(text), .begin = at};
}

SExpr list(std::vector<SExpr> items, std::size_t at) { return {.items = std::move(items), .begin = at}; }

SExpr form(const std::string& head, std::vector<SExpr> operands, std::size_t at) {
  operands.insert(operands.begin(), symbol(head, at));
  return list(std::move(operands), at);
}

bool occurs(const SExpr& expr, const std::string& name) {
  return expr.is_symbol(name) ||
         std::ranges::any_of(expr.items, [&](const SExpr& e) { return occurs(e, name); });
}

// The plainest value of a sort, where the sort has literals.
std::optional<SExpr> zero_of(const SExpr& sort) {
  if (sort.is_symbol("Bool")) return symbol("false", sort.begin);
  if (sort.is_symbol("Int")) return SExpr{.kind = SExpr::Kind::Numeral, .text = "0", .begin = sort.begin};
  if (sort.is_symbol("String")) return SExpr{.kind = SExpr::Kind::String, .begin = sort.begin};
  if (sort.starts_with("_") && sort.size() == 3)
    return form("_", {symbol("bv0", sort.begin), sort[2]}, sort.begin);
  return std::nullopt;
}

class Translator {
 public:
  explicit Translator(const std::shared_ptr<const smt::Source>& yaml)
      : yaml_(yaml), spec_(read_specification(yaml, warnings_)), names_(spec_), draft_(yaml) {}

  Import translate() && {
    adopt_wording();
    write_declarations();
    const Draft declarations = draft_;
    write_state_formulas();
    for (const Operation& method : spec_.methods) write_method(method, declarations);
    write_hints(declarations);
    return {draft_.source(), std::move(warnings_)};
  }

 private:
  void adopt_wording() {
    YamlOrigin& origin = draft_.origin();
    const auto quoted = [](const std::string& name) { return "'" + name + "'"; };
    origin.reword("'same-state'", "'states_equal'");
    origin.reword("the invariant", "the precondition");
    for (const auto& [theirs, ours] : names_.changed()) origin.reword(quoted(ours), quoted(theirs));
    for (const Binding& component : spec_.state) {
      origin.reword(quoted(component.name.text + "0"), quoted(component.name.text));
      origin.reword(quoted(component.name.text + "1"), quoted(component.name.text + "_new"));
    }
  }

  // Adds each component `x`, written as `x` with one of the `spellings`, to `scope` as `x` with `suffix`.
  void name_state(Scope& scope, std::initializer_list<const char*> spellings, const char* suffix) const {
    for (const char* spelling : spellings) {
      for (const Binding& component : spec_.state)
        scope.try_emplace(component.name.text + spelling, component.name.text + suffix);
    }
  }

  void add_state(SExpr& parameters, const char* suffix) const {
    for (const auto& [name, sort] : spec_.state)
      parameters.items.push_back(list({symbol(name.text + suffix, name.begin), sort}, name.begin));
  }

  void add_bindings(SExpr& parameters, Scope& scope, const std::vector<Binding>& bindings) const {
    for (const auto& [name, sort] : bindings) {
      scope[name.text] = names_.parameter(name.text);
      parameters.items.push_back(list({symbol(scope[name.text], name.begin), sort}, name.begin));
    }
  }

  void add_arguments(SExpr& parameters, Scope& scope, const Operation& method) const {
    add_bindings(parameters, scope, method.args);
    for (std::size_t i = 0; i < method.args.size(); ++i)
      scope[fmt::format("${}", i + 1)] = scope[method.args[i].name.text];
  }

  // Reads one definition on its own, so that a fault is told in the terms of what the user wrote.
  static void check(Draft draft, SExpr parameters, const Scope& scope, const SExpr& sort, const SExpr& body,
                    const YamlOrigin::Part& part) {
    // The user's own spellings are in scope too, unused, so that they can be suggested for a misspelt name.
    for (const auto& entry : scope) {
      if (occurs(parameters, entry.first) || occurs(body, entry.first)) continue;
      parameters.items.push_back(list({symbol(entry.first, body.begin), sort}, body.begin));
    }
    draft.define(symbol("being checked", body.begin), parameters, sort, body, part);
    smt::TermStore store;
    read_script(draft.source(), store);
  }

  void set_info(const std::string& keyword, const std::string& value) {
    draft_.command(form(
        "set-info",
        {{.kind = SExpr::Kind::Keyword, .text = keyword}, {.kind = SExpr::Kind::String, .text = value}}, 0));
  }

  void write_declarations() {
    draft_.comment(
        fmt::format("From the Servois specification{}{}. x0 is component x before a call, and x1 after it.",
                    spec_.name.empty() ? "" : " ", spec_.name));
    const auto name_of = [](const auto& named) { return named.name.text; };
    set_info(":proust-state", join(spec_.state, " ", name_of));
    set_info(":proust-methods", join(spec_.methods, " ", name_of));
    if (!spec_.preamble.empty() || !spec_.functions.empty()) draft_.comment("preamble");
    for (const SExpr& command : spec_.preamble) {
      if (command.starts_with("exit")) yaml_->fail(command.begin, "a preamble must not exit");
      draft_.command(names_.command(command));
    }
    for (const auto& [name, domain, range] : spec_.functions)
      draft_.command(
          names_.command(form("declare-fun", {name, list(domain, name.begin), range}, name.begin)));

    const std::size_t at = spec_.states_equal ? spec_.states_equal->begin : 0;
    SExpr parameters = list({}, at);
    add_state(parameters, "0");
    add_state(parameters, "1");
    Scope scope;
    name_state(scope, {"_1"}, "0");
    name_state(scope, {"_2", "_new"}, "1");
    name_state(scope, {""}, "0");
    same_state_ = spec_.states_equal ? names_.term(*spec_.states_equal, scope) : conjoin(frame(at), at);
    draft_.comment("states_equal");
    draft_.define(symbol("same-state", at), parameters, symbol("Bool", at), same_state_, {});
  }

  void write_state_formula(const std::string& key, const std::string& name, const SExpr& formula,
                           std::initializer_list<const char*> spellings) {
    SExpr parameters = list({}, formula.begin);
    add_state(parameters, "");
    Scope scope;
    name_state(scope, spellings, "");
    draft_.comment(key);
    draft_.define(symbol(name, formula.begin), parameters, symbol("Bool", formula.begin),
                  names_.term(formula, scope), {});
  }

  void write_state_formulas() {
    if (spec_.precondition && !spec_.precondition->is_symbol("true"))
      write_state_formula("precondition", "invariant", *spec_.precondition, {"", "_1"});
    if (!spec_.postcondition || spec_.postcondition->is_symbol("true")) return;
    write_state_formula("postcondition", "postcondition", *spec_.postcondition, {"", "_new", "_2"});
    warnings_.push_back(yaml_->diagnostic(spec_.postcondition->begin, "warning",
                                          "the postcondition counts for --conditions only, not for tables"));
  }

  [[nodiscard]] std::vector<SExpr> frame(std::size_t at) const {
    std::vector<SExpr> equations;
    for (const Binding& component : spec_.state) {
      const std::string& name = component.name.text;
      equations.push_back(form("=", {symbol(name + "0", at), symbol(name + "1", at)}, at));
    }
    return equations;
  }

  static SExpr conjoin(std::vector<SExpr> parts, std::size_t at) {
    return parts.size() == 1 ? parts.front() : form("and", std::move(parts), at);
  }

  // Every failed call of a method returns the same, so that two failures never differ.
  SExpr failure(const Operation& method, const SExpr& failed) {
    const std::size_t at = method.guard.begin;
    std::vector<SExpr> parts = frame(at);
    parts.insert(parts.begin(), failed);
    for (const auto& [name, sort] : method.results) {
      std::optional<SExpr> value = zero_of(sort);
      if (!value) {
        value = symbol(names_.unused(fmt::format("{}.no-{}", method.name.text, name.text)), name.begin);
        draft_.command(form("declare-const", {*value, sort}, name.begin));
      }
      parts.push_back(form("=", {symbol(names_.parameter(name.text), at), *value}, at));
    }
    return conjoin(std::move(parts), at);
  }

  [[nodiscard]] std::string forgotten_outputs(const Operation& method, const SExpr& effect) const {
    std::vector<std::string> forgotten;
    for (const Binding& component : spec_.state) {
      const std::string after = component.name.text + "1";
      if (occurs(same_state_, after) && !occurs(effect, after))
        forgotten.push_back(component.name.text + "_new");
    }
    for (const Binding& result : method.results) {
      if (!occurs(effect, names_.parameter(result.name.text))) forgotten.push_back(result.name.text);
    }
    if (forgotten.empty()) return {};
    return "'ensures' leaves unconstrained what it never mentions: " + join(forgotten, ", ");
  }

  void check_names(const Operation& method) {
    const std::string& name = method.name.text;
    if (Names::is_special(name))
      yaml_->fail(method.name.begin,
                  fmt::format("a method cannot be called '{}'; models reserve the name", name));
    for (const auto* bindings : {&method.args, &method.results}) {
      for (const Binding& own : *bindings) {
        const auto hides = [&](const Binding& component) {
          return own.name.text == component.name.text || own.name.text == component.name.text + "_new";
        };
        if (std::ranges::none_of(spec_.state, hides)) continue;
        warnings_.push_back(yaml_->diagnostic(
            own.name.begin, "warning",
            fmt::format("{}'{}' hides the state component of that name", in_method(name), own.name.text)));
      }
    }
  }

  void write_method(const Operation& method, const Draft& declarations) {
    check_names(method);
    const std::size_t at = method.name.begin;
    const YamlOrigin::Part part{method.name.text};
    const SExpr boolean = symbol("Bool", at);
    SExpr parameters = list({}, at);
    Scope before;
    add_state(parameters, "0");
    name_state(before, {"", "_1"}, "0");
    add_arguments(parameters, before, method);
    const SExpr guard = names_.term(method.guard, before);
    check(declarations, parameters, before, boolean, guard, part);

    Scope both = before;
    add_state(parameters, "1");
    name_state(both, {"_new", "_2"}, "1");
    add_bindings(parameters, both, method.results);
    const SExpr effect = names_.term(method.effect, both);
    check(declarations, parameters, both, boolean, effect, part);

    SExpr body = effect;
    if (guard.is_symbol("true")) {
      draft_.comment(method.name.text);
    } else {
      const SExpr failed = symbol(names_.unused("failed"), at);
      draft_.comment(
          fmt::format("{}: where its `requires` is false, it sets `{}` and leaves the state alone.",
                      method.name.text, failed.text));
      parameters.items.push_back(list({failed, boolean}, at));
      SExpr success = effect.starts_with("and") ? effect : form("and", {effect}, at);
      success.items.insert(success.items.begin() + 1, form("not", {failed}, at));
      body = form("ite", {guard, success, failure(method, failed)}, at);
    }
    draft_.define(method.name, parameters, boolean, body, part, forgotten_outputs(method, effect));
  }

  void write_hint(const std::string& stem, const SExpr& parameters, const SExpr& sort, const SExpr& body) {
    if (hints_ == 0) draft_.comment("The hints that say more than the methods do, for --conditions.");
    draft_.define(symbol(names_.unused(fmt::format("{}{}", stem, ++hints_)), body.begin), parameters, sort,
                  body, {});
  }

  void write_terms(const Operation& method, const Draft& declarations) {
    SExpr parameters = list({}, method.name.begin);
    Scope scope;
    add_state(parameters, "");
    name_state(scope, {"", "_1"}, "");
    add_arguments(parameters, scope, method);
    const std::string known =
        one_line(names_.term(method.guard, scope)) + one_line(names_.term(method.effect, scope));
    for (const TermHint& hint : method.terms) {
      try_hint(warnings_, [&] {
        const SExpr term = names_.term(hint.term, scope);
        check(declarations, parameters, scope, hint.sort, term,
              {method.name.text, std::string(skipped_hint)});
        const bool plain = term.is_symbol() || one_line(term) == "0" || one_line(term) == "1";
        if (plain || known.find(one_line(term)) != std::string::npos) return;
        SExpr needed = parameters;
        std::erase_if(needed.items, [&](const SExpr& parameter) { return !occurs(term, parameter[0].text); });
        write_hint(fmt::format("hint.{}.", method.name.text), needed, hint.sort, term);
      });
    }
  }

  void write_hints(const Draft& declarations) {
    for (const Operation& method : spec_.methods) write_terms(method, declarations);
    for (const Signature& predicate : spec_.predicates) {
      const std::size_t at = predicate.name.begin;
      SExpr parameters = list({}, at);
      SExpr use = list({predicate.name}, at);
      for (const SExpr& sort : predicate.domain) {
        use.items.push_back(symbol(names_.unused(fmt::format("p.{}", use.size())), at));
        parameters.items.push_back(list({use.items.back(), sort}, at));
      }
      try_hint(warnings_, [&] {
        const SExpr body = names_.term(use, {});
        check(declarations, parameters, {}, predicate.range, body, {{}, std::string(skipped_hint)});
        const std::set<std::string> always_tried{"=", "distinct", "<", "<=", ">", ">="};
        if (!always_tried.contains(predicate.name.text))
          write_hint("hint.", parameters, predicate.range, body);
      });
    }
  }

  std::shared_ptr<const smt::Source> yaml_;
  std::vector<std::string> warnings_;
  Specification spec_;
  Names names_;
  Draft draft_;
  SExpr same_state_;
  std::size_t hints_ = 0;
};

}  // namespace

bool is_specification(const smt::Source& source) {
  std::string extension = std::filesystem::path(source.name()).extension().string();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (extension == ".yml" || extension == ".yaml") return true;
  const std::string& text = source.text();
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (extension == ".smt2" || first == std::string::npos || text[first] == '(' || text[first] == ';')
    return false;
  return std::ranges::any_of(std::array{"name:", "state:", "methods:", "\"methods\""},
                             [&](const char* key) { return text.find(key) != std::string::npos; });
}

Import import_specification(smt::Source yaml) {
  return Translator(std::make_shared<const smt::Source>(std::move(yaml))).translate();
}

}  // namespace proust::servois
