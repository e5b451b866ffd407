#include "verifier/smt/parse/script.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/parse/unsupported.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

class ScriptReader {
 public:
  ScriptReader(const Source& source, TermStore& store)
      : syntax_(source), store_(store), terms_(source, store) {
    script_.end = source.text().size();
  }

  Script read(std::vector<SExpr> commands) && {
    for (const SExpr& command : commands) {
      if (command.size() == 0) syntax_.fail(command, "expected a command such as (define-fun ...)");
      const std::string& name = syntax_.symbol(command[0], "a command");
      const auto handler = handlers().find(name);
      if (handler == handlers().end()) {
        if (const std::string why = unsupported_command(name); !why.empty()) syntax_.fail(command[0], why);
        std::vector<std::string> known;
        for (const auto& entry : handlers()) known.push_back(entry.first);
        syntax_.fail(command[0], fmt::format("unknown command '{}'{}", name, did_you_mean(name, known)));
      }
      if (handler->second != nullptr) (this->*handler->second)(command);
    }
    if (!script_.queries.empty() && !script_.assertions.empty()) script_.asks_something = true;
    // The sorts point into the commands that declare them.
    const auto kept = std::make_shared<std::pair<std::vector<SExpr>, SortTable>>(std::move(commands),
                                                                                 std::move(terms_.sorts()));
    script_.sorts = {kept, &kept->second};
    return std::move(script_);
  }

 private:
  using Handler = void (ScriptReader::*)(const SExpr&);
  struct Level {
    std::size_t entries;
    std::size_t assertions;
  };

  // Commands without a handler steer or question a solver, and say nothing about the model.
  static const std::map<std::string, Handler>& handlers() {
    static const std::map<std::string, Handler> table{
        {"assert", &ScriptReader::add_assertion},
        {"check-sat", &ScriptReader::add_query},
        {"check-sat-assuming", &ScriptReader::add_query},
        {"check-sat-using", &ScriptReader::add_query},
        {"declare-const", &ScriptReader::declare_function},
        {"declare-datatype", &ScriptReader::declare_sorts},
        {"declare-datatypes", &ScriptReader::declare_sorts},
        {"declare-fun", &ScriptReader::declare_function},
        {"declare-sort", &ScriptReader::declare_sorts},
        {"define-const", &ScriptReader::define_function},
        {"define-fun", &ScriptReader::define_function},
        {"define-sort", &ScriptReader::declare_sorts},
        {"exit", &ScriptReader::stop},
        {"pop", &ScriptReader::pop},
        {"push", &ScriptReader::push},
        {"set-info", &ScriptReader::set_info},
        {"display", nullptr},
        {"echo", nullptr},
        {"eval", nullptr},
        {"get-assertions", nullptr},
        {"get-assignment", nullptr},
        {"get-info", nullptr},
        {"get-model", nullptr},
        {"get-option", nullptr},
        {"get-proof", nullptr},
        {"get-unsat-assumptions", nullptr},
        {"get-unsat-core", nullptr},
        {"get-value", nullptr},
        {"help", nullptr},
        {"set-logic", nullptr},
        {"set-option", nullptr},
        {"simplify", nullptr},
    };
    return table;
  }

  void add_entry(const SExpr& command, Definition definition, std::vector<std::size_t> parameters_at) {
    terms_.define(definition);
    script_.entries.push_back({std::move(definition),
                               {command.begin, command.end},
                               command[1].begin,
                               std::move(parameters_at),
                               terms_.take_used_names()});
  }

  void declare_function(const SExpr& command) {
    const bool constant = command.starts_with("declare-const");
    syntax_.expect_list(command, constant ? 3 : 4,
                        constant ? "(declare-const name sort)" : "(declare-fun name (sorts) sort)");
    terms_.expect_unused(command[1]);
    std::vector<Sort> domain;
    Terms parameters;
    if (!constant) {
      for (const SExpr& sort : syntax_.list(command[2], "sorts")) {
        domain.push_back(terms_.sorts().read(sort));
        parameters.push_back(store_.variable(fmt::format("x{}", domain.size()), domain.back()));
      }
    }
    const Function* function =
        store_.declare_function(command[1].text, domain, terms_.sorts().read(command.items.back()));
    add_entry(command, {command[1].text, parameters, call(function, parameters), true}, {});
  }

  void define_function(const SExpr& command) {
    const bool constant = command.starts_with("define-const");
    syntax_.expect_list(
        command, constant ? 4 : 5,
        constant ? "(define-const name sort term)" : "(define-fun name ((parameter sort)...) sort term)");
    terms_.expect_unused(command[1]);
    const Terms parameters = constant ? Terms() : terms_.read_parameters(command[2]);
    std::vector<std::size_t> parameters_at;
    parameters_at.reserve(parameters.size());
    for (std::size_t i = 0; i < parameters.size(); ++i) parameters_at.push_back(command[2][i].begin);
    const Term body =
        terms_.read(command.items.back(), terms_.sorts().read(command[command.size() - 2]), parameters);
    add_entry(command, {command[1].text, parameters, body}, std::move(parameters_at));
  }

  void declare_sorts(const SExpr& command) {
    for (const SExpr* member : terms_.sorts().declare(command)) {
      if (script_.find(member->text) != nullptr)
        syntax_.fail(*member, fmt::format("'{}' is declared already", member->text));
      script_.members.try_emplace(member->text, Span{command.begin, command.end});
    }
  }

  void add_assertion(const SExpr& command) {
    syntax_.expect_list(command, 2, "(assert formula)");
    const Term formula = terms_.read(command[1], store_.bool_sort());
    script_.assertions.push_back({formula, command.begin, terms_.take_used_names()});
  }

  void add_query(const SExpr& command) {
    Terms formulas;
    std::set<std::string> uses;
    for (const Script::Assertion& assertion : script_.assertions) {
      formulas.push_back(assertion.formula);
      uses.insert(assertion.uses.begin(), assertion.uses.end());
    }
    if (command.starts_with("check-sat-assuming")) {
      syntax_.expect_list(command, 2, "(check-sat-assuming (formulas))");
      for (const SExpr& assumed : syntax_.list(command[1], "formulas")) {
        formulas.push_back(terms_.read(assumed, store_.bool_sort()));
      }
    } else if (command.starts_with("check-sat")) {
      syntax_.expect_list(command, 1, "(check-sat)");
    }
    script_.asks_something = script_.asks_something || !formulas.empty();
    uses.merge(terms_.take_used_names());
    script_.queries.push_back({conjunction(store_, formulas), command.begin, std::move(uses)});
  }

  [[nodiscard]] std::size_t level_count(const SExpr& command) const {
    if (command.size() > 2) syntax_.fail(command, "expected at most a number of levels");
    return command.size() == 1 ? 1 : syntax_.small_numeral(command[1]);
  }

  void push(const SExpr& command) {
    const std::size_t count = level_count(command);
    if (levels_.size() + count > SExpr::max_nesting) {
      syntax_.fail(command, fmt::format("at most {} levels can be pushed", SExpr::max_nesting));
    }
    levels_.insert(levels_.end(), count, {script_.entries.size(), script_.assertions.size()});
  }

  void pop(const SExpr& command) {
    const std::size_t count = level_count(command);
    if (count > levels_.size()) syntax_.fail(command, "this pops more levels than were pushed");
    if (count == 0) return;
    const Level level = levels_[levels_.size() - count];
    levels_.resize(levels_.size() - count);
    for (; script_.entries.size() > level.entries; script_.entries.pop_back()) {
      terms_.undefine(script_.entries.back().definition.name);
    }
    script_.assertions.resize(level.assertions);
  }

  void set_info(const SExpr& command) {
    if (command.size() < 2 || command[1].kind != SExpr::Kind::Keyword)
      syntax_.fail(command, "expected (set-info :keyword value)");
    const std::string& keyword = command[1].text;
    if (!keyword.starts_with(":proust")) return;
    if (command.size() != 3 || command[2].is_list()) {
      syntax_.fail(command.items.back(),
                   fmt::format("the value of {} is one string, such as \"a b\"", keyword));
    }
    const Script::Info info{
        command[2].text, {command.begin, command.end}, command[1].begin, command[2].begin};
    if (!script_.infos.try_emplace(keyword, info).second)
      syntax_.fail(command[1], fmt::format("{} is set twice", keyword));
  }

  void stop(const SExpr& command) { script_.end = command.begin; }

  Syntax syntax_;
  TermStore& store_;
  TermReader terms_;
  Script script_;
  std::vector<Level> levels_;
};

}  // namespace

const Script::Entry* Script::find(std::string_view name) const {
  const auto found =
      std::ranges::find_if(entries, [name](const Entry& entry) { return entry.definition.name == name; });
  return found == entries.end() ? nullptr : &*found;
}

Script read_script(const Source& source, TermStore& store) {
  return ScriptReader(source, store).read(read_sexprs(source));
}

}  // namespace proust::smt
