#include "verifier/smt/parse/term_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/parse/builtins.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/string_literal.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {

Term Definition::operator()(const Terms& args) const {
  Terms actual = args;
  for (std::size_t i = 0; i < actual.size(); ++i) actual[i] = promoted(actual[i], parameters.at(i)->sort);
  return Substitution(parameters, actual)(body);
}

class TermReader::Scope {
 public:
  explicit Scope(TermReader& reader) : reader_(reader) {}
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope() {
    for (const std::string& name : names_) reader_.locals_[name].pop_back();
  }

  void bind(const std::string& name, Term value, const SExpr& where) {
    if (!names_.insert(name).second) reader_.syntax_.fail(where, fmt::format("'{}' is bound twice", name));
    reader_.locals_[name].push_back(value);
  }

 private:
  TermReader& reader_;
  std::set<std::string> names_;
};

Term TermReader::read(const SExpr& expr, Sort sort, const Terms& parameters) {
  Scope scope(*this);
  for (const Term parameter : parameters) scope.bind(parameter->text, parameter, expr);
  const Term result = sort == nullptr ? term(expr) : promoted(term(expr), sort);
  if (sort != nullptr && result->sort != sort) {
    syntax_.fail(expr,
                 fmt::format("expected a term of sort {}, not {}", to_string(sort), to_string(result->sort)));
  }
  return result;
}

Terms TermReader::read_parameters(const SExpr& list) {
  Terms parameters;
  Scope distinct_names(*this);
  for (const SExpr& pair : syntax_.list(list, "parameters")) {
    syntax_.expect_list(pair, 2, "(name sort)");
    parameters.push_back(store_.variable(syntax_.symbol(pair[0], "a parameter"), sorts_.read(pair[1])));
    distinct_names.bind(pair[0].text, parameters.back(), pair[0]);
  }
  return parameters;
}

void TermReader::expect_unused(const SExpr& name) const {
  const std::string& text = syntax_.symbol(name, "a function");
  if (definitions_.contains(text) || sorts_.find_member(text) != nullptr || text == "true" ||
      text == "false") {
    syntax_.fail(name, fmt::format("'{}' is declared already", text));
  }
}

void TermReader::define(Definition definition) {
  const std::string name = definition.name;
  definitions_.insert_or_assign(name, std::move(definition));
}

Term TermReader::term(const SExpr& expr) {
  try {
    const Term result = unchecked_term(expr);
    if (store_.size() > uncounted_terms_ + max_terms) {
      throw TermError(fmt::format(
          "with its definitions expanded, the file has more than the limit of {} distinct terms", max_terms));
    }
    expect_shallow(result);
    return result;
  } catch (const TermError& error) {
    syntax_.fail(expr, error.what());
  }
}

Term TermReader::unchecked_term(const SExpr& expr) {
  if (!expr.is_list()) return atom(expr);
  if (expr.starts_with("let")) return let(expr);
  if (expr.starts_with("forall") || expr.starts_with("exists")) return quantifier(expr);
  if (expr.starts_with("match")) return match(expr);
  if (expr.starts_with("!")) return annotated(expr);
  if (expr.starts_with("_") || expr.starts_with("as")) return apply(expr, {});
  if (expr.size() < 2) syntax_.fail(expr, "expected a function and at least one argument");
  // Before the arguments, which would fail for a reason that hides this one.
  refuse_if_unsupported(expr[0].starts_with("_") && expr[0].size() > 1 ? expr[0][1] : expr[0],
                        expr[0].is_list());
  Terms args;
  for (std::size_t i = 1; i < expr.size(); ++i) args.push_back(term(expr[i]));
  return apply(expr[0], args);
}

Term TermReader::atom(const SExpr& expr) {
  switch (expr.kind) {
    case SExpr::Kind::Numeral: return store_.integer(Integer::parse(expr.text));
    case SExpr::Kind::Hexadecimal: return store_.bitvec(Integer::parse(expr.text, 16), expr.text.size() * 4);
    case SExpr::Kind::Binary: return store_.bitvec(Integer::parse(expr.text, 2), expr.text.size());
    case SExpr::Kind::Decimal: return store_.real(Rational::parse(expr.text));
    case SExpr::Kind::Symbol: return apply_name(expr, {}, nullptr);
    case SExpr::Kind::String:
      if (std::ranges::any_of(expr.text, [](unsigned char c) { return c > '~'; })) {
        syntax_.fail(expr,
                     "solvers disagree on raw non-ASCII text in a string; write each character as \\u{hex}");
      }
      return store_.string(unescape_string(expr.text));
    default: syntax_.fail(expr, fmt::format("expected a term, not '{}'", expr.text));
  }
}

Term TermReader::let(const SExpr& expr) {
  syntax_.expect_list(expr, 3, "(let ((name term)...) term)");
  Terms values;
  for (const SExpr& binding : syntax_.list(expr[1], "bindings")) {
    syntax_.expect_list(binding, 2, "(name term)");
    values.push_back(term(binding[1]));
  }
  Scope scope(*this);
  for (std::size_t i = 0; i < values.size(); ++i) {
    scope.bind(syntax_.symbol(expr[1][i][0], "a variable"), values[i], expr[1][i]);
  }
  return term(expr[2]);
}

Term TermReader::quantifier(const SExpr& expr) {
  syntax_.expect_list(expr, 3, "(forall ((name sort)...) formula)");
  Terms bound = read_parameters(expr[1]);
  Scope scope(*this);
  for (Term& variable : bound) {
    variable = store_.bound(variable->text, variable->sort);
    scope.bind(variable->text, variable, expr[1]);
  }
  const Term body = read(expr[2], store_.bool_sort());
  return expr.starts_with("forall") ? forall(bound, body) : exists(bound, body);
}

Term TermReader::match(const SExpr& expr) {
  syntax_.expect_list(expr, 3, "(match term ((pattern term)...))");
  const Term subject = term(expr[1]);
  if (!subject.is(SortKind::Datatype))
    syntax_.fail(expr[1], "'match' needs a datatype, not " + to_string(subject->sort));
  const std::vector<Constructor>& constructors = subject->sort->constructors;
  Terms outcomes(constructors.size());
  Sort sort = nullptr;
  for (const SExpr& arm : syntax_.list(expr[2], "cases")) {
    syntax_.expect_list(arm, 2, "(pattern term)");
    const SExpr& pattern = arm[0];
    const std::string& name = syntax_.symbol(pattern.size() > 0 ? pattern[0] : pattern, "a constructor");
    const auto which = static_cast<std::size_t>(std::ranges::find(constructors, name, &Constructor::name) -
                                                constructors.begin());
    const bool catches_all = which == constructors.size();
    const std::size_t given = std::max<std::size_t>(pattern.size(), 1) - 1;
    if (catches_all ? pattern.is_list() : given != constructors[which].fields.size()) {
      syntax_.fail(pattern, "this pattern fits no constructor of " + to_string(subject->sort));
    }
    Scope scope(*this);
    if (catches_all) scope.bind(name, subject, pattern);
    for (std::size_t i = 0; i < given; ++i) {
      if (pattern[i + 1].is_symbol("_")) continue;
      scope.bind(syntax_.symbol(pattern[i + 1], "a variable"), field(subject, which, i), pattern[i + 1]);
    }
    const Term outcome = read(arm[1], sort);
    sort = outcome->sort;
    for (std::size_t c = 0; c < outcomes.size(); ++c) {
      if (outcomes[c].is_null() && (catches_all || c == which)) outcomes[c] = outcome;
    }
  }
  Term result = outcomes.back();
  for (std::size_t c = outcomes.size(); c-- > 0;) {
    if (outcomes[c].is_null()) syntax_.fail(expr, fmt::format("no case for '{}'", constructors[c].name));
    result = ite(is_constructor(subject, c), outcomes[c], result);
  }
  return result;
}

Term TermReader::annotated(const SExpr& expr) {
  if (expr.size() < 3) syntax_.fail(expr, "expected (! term :attribute...)");
  const Term result = term(expr[1]);
  for (std::size_t i = 2; i + 1 < expr.size(); ++i) {
    if (expr[i].kind != SExpr::Kind::Keyword || expr[i].text != ":named") continue;
    expect_unused(expr[i + 1]);
    // A term that mentions parameters means nothing outside its function, so its name is only a label.
    if (result->open.empty() && variables(result).empty()) define({expr[i + 1].text, {}, result});
  }
  return result;
}

}  // namespace proust::smt
