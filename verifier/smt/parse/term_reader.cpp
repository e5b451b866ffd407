#include "verifier/smt/parse/term_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/parse/builtins.hpp"
#include "verifier/smt/parse/unsupported.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/string_literal.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

// Why `args` do not fit the parameters; empty if they do.
std::string argument_mismatch(const Definition& definition, const Terms& args) {
  const Terms& parameters = definition.parameters;
  if (args.size() != parameters.size()) {
    return fmt::format("'{}' takes {}, not {}", definition.name, count_of(parameters.size(), "argument"),
                       args.size());
  }
  for (std::size_t i = 0; i < args.size(); ++i) {
    if (args[i]->sort == parameters[i]->sort) continue;
    return fmt::format("argument {} of '{}' must be {}, not {}", i + 1, definition.name,
                       to_string(parameters[i]->sort), to_string(args[i]->sort));
  }
  return {};
}

void expect_datatype(const std::string& datatype, const Terms& args) {
  if (args.size() == 1 && args[0].is(SortKind::Datatype) && args[0]->sort->name == datatype) return;
  throw TermError(fmt::format("expected one argument, of datatype '{}'", datatype));
}

Term tester(const SortTable::Member& constructor, const Terms& args) {
  if (constructor.field) throw TermError("a test needs a constructor, not a field");
  expect_datatype(constructor.datatype, args);
  return is_constructor(args[0], constructor.constructor);
}

// As in both solvers, a value of another constructor stays as it is.
Term with_field(const SortTable::Member& member, const Terms& args) {
  if (!member.field) throw TermError("an update needs a field, not a constructor");
  if (args.size() != 2) throw TermError("an update takes a datatype's value and the field's new value");
  expect_datatype(member.datatype, {args[0]});
  Terms fields;
  for (std::size_t i = 0; i < args[0]->sort->constructors[member.constructor].fields.size(); ++i)
    fields.push_back(i == member.field ? args[1] : field(args[0], member.constructor, i));
  return ite(is_constructor(args[0], member.constructor),
             construct(args[0]->sort, member.constructor, fields), args[0]);
}

}  // namespace

Term Definition::operator()(const Terms& args) const { return Substitution(parameters, args)(body); }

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
  const Term result = term(expr);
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
    if (store_.size() > terms_before_ + max_terms) {
      throw TermError(fmt::format(
          "with its definitions expanded, the file has more than the limit of {} distinct terms", max_terms));
    }
    if (result->depth <= max_term_depth) return result;
    throw TermError(fmt::format("with its definitions expanded, this term is deeper than the limit of {}",
                                max_term_depth));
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
    case SExpr::Kind::Decimal: syntax_.fail(expr, "real numbers are not supported; use Int");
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

Term TermReader::apply(const SExpr& head, const Terms& args) {
  if (head.starts_with("_")) return apply_indexed(head, args);
  if (!head.starts_with("as")) return apply_name(head, args, nullptr);
  syntax_.expect_list(head, 3, "(as name sort)");
  const Sort wanted = sorts_.read(head[2]);
  const Term result = apply_name(head[1], args, wanted);
  if (result->sort != wanted) {
    syntax_.fail(head,
                 fmt::format("'{}' is {}, not {}", head[1].text, to_string(result->sort), to_string(wanted)));
  }
  return result;
}

Term TermReader::apply_name(const SExpr& name, const Terms& args, Sort wanted) {
  const std::string& text = syntax_.symbol(name, "a function");
  if (const auto local = locals_.find(text);
      args.empty() && local != locals_.end() && !local->second.empty()) {
    return local->second.back();
  }
  if (const auto defined = definitions_.find(text); defined != definitions_.end()) {
    const std::string mismatch = argument_mismatch(defined->second, args);
    if (mismatch.empty()) {
      used_.insert(text);
      return defined->second(args);
    }
    // A method called `insert` or `store` leaves the theory's function usable where the sorts tell them
    // apart.
    if (std::ranges::count(builtin_names(), text) == 0 && sorts_.find_member(text, args) == nullptr)
      throw TermError(mismatch);
  }
  if (const SortTable::Member* member = sorts_.find_member(text, args))
    return apply_member(name, *member, args, wanted);
  if (const SortTable::Member* member =
          text.starts_with("is-") ? sorts_.find_member(text.substr(3), args) : nullptr) {
    return tester(*member, args);
  }
  if (wanted != nullptr && text == "const" && args.size() == 1) return const_array(wanted, args[0]);
  if (args.empty()) {
    if (text == "true" || text == "false") return store_.boolean(text == "true");
    if (wanted != nullptr && (text == "set.empty" || text == "emptyset"))
      return const_array(wanted, store_.boolean(false));
    if (text.size() > 1 && text[0] == '-' && text.find_first_not_of("0123456789", 1) == std::string::npos) {
      return store_.integer(Integer::parse(text));  // Not standard, but Z3 reads it and people write it.
    }
  }
  const Term result = apply_builtin(text, args);
  if (result.is_null()) unknown_name(name);
  return result;
}

Term TermReader::apply_indexed(const SExpr& head, const Terms& args) {
  if (head.size() < 3) syntax_.fail(head, "expected (_ name index...)");
  const std::string& name = syntax_.symbol(head[1], "a function");
  if (name == "is" || name == "update-field" || name == "update") {
    const std::string_view kind = name == "is" ? "constructor" : "field";
    const SExpr& written = head[2].size() > 0 ? head[2][0] : head[2];  // Z3 prints it with its signature.
    const Terms subject(args.begin(), args.begin() + (args.empty() ? 0 : 1));
    const SortTable::Member* member =
        sorts_.find_member(syntax_.symbol(written, fmt::format("a {}", kind)), subject);
    if (member == nullptr) syntax_.fail(written, fmt::format("unknown {} '{}'", kind, written.text));
    return name == "is" ? tester(*member, args) : with_field(*member, args);
  }
  refuse_if_unsupported(head[1], true);
  std::vector<std::size_t> indices;
  for (std::size_t i = 2; i < head.size(); ++i) indices.push_back(syntax_.small_numeral(head[i]));
  if (args.empty() && indices.size() == 1 && name.size() > 2 && name.starts_with("bv") &&
      name.find_first_not_of("0123456789", 2) == std::string::npos) {
    return store_.bitvec(Integer::parse(name.substr(2)), indices.front());
  }
  const Term result = apply_indexed_builtin(name, indices, args);
  if (!result.is_null()) return result;
  syntax_.fail(head, fmt::format("there is no indexed function '{}' for these indices and {}", name,
                                 count_of(args.size(), "argument")));
}

Term TermReader::apply_member(const SExpr& name, const SortTable::Member& member, const Terms& args,
                              Sort wanted) {
  if (member.field) {
    expect_datatype(member.datatype, args);
    return field(args[0], member.constructor, *member.field);
  }
  const bool annotated =
      wanted != nullptr && wanted->kind == SortKind::Datatype && wanted->name == member.datatype;
  const Sort datatype = annotated ? wanted : sorts_.infer(member, args, name);
  if (datatype == nullptr) {
    syntax_.fail(name, fmt::format("the sort of '{0}' is ambiguous here; write (as {0} ({1} ...))", name.text,
                                   member.datatype));
  }
  return construct(datatype, member.constructor, args);
}

void TermReader::refuse_if_unsupported(const SExpr& name, bool indexed) const {
  const std::string why = name.is_symbol() ? unsupported_function(name.text, indexed) : "";
  if (why.empty()) return;
  if (indexed || (!definitions_.contains(name.text) && sorts_.find_member(name.text) == nullptr))
    syntax_.fail(name, why);
}

void TermReader::unknown_name(const SExpr& name) const {
  std::vector<std::string> known;
  for (const auto& [local, bindings] : locals_) {
    if (local == name.text && !bindings.empty())
      syntax_.fail(name, fmt::format("'{}' is not a function", local));
    if (!bindings.empty()) known.push_back(local);
  }
  refuse_if_unsupported(name, false);
  if (name.text == "set.empty" || name.text == "emptyset" || name.text == "const")
    syntax_.fail(name, fmt::format("'{0}' needs its sort; write (as {0} sort)", name.text));
  for (const auto& entry : definitions_) known.push_back(entry.first);
  for (std::string& builtin : builtin_names()) known.push_back(std::move(builtin));
  syntax_.fail(name, fmt::format("unknown name '{}'{}", name.text, did_you_mean(name.text, known)));
}

}  // namespace proust::smt
