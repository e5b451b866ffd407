#pragma once

#include <map>
#include <set>
#include <utility>

#include "verifier/smt/parse/sort_table.hpp"

namespace proust::smt {

/// A name that terms can use: a `define-fun`, or a declared function with its application as the body.
struct Definition {
  std::string name;
  Terms parameters;  ///< Variables in the empty scope.
  Term body;         ///< With every other definition that it uses already inlined.
  bool declared = false;

  /// The body with `args` for the parameters.
  Term operator()(const Terms& args) const;
};

/// Turns S-expressions into well-sorted terms, and keeps the names in scope. Errors are InputErrors.
class TermReader {
 public:
  static constexpr std::size_t max_terms = 250'000;
  /// Of the operands of all `distinct`s. Their comparisons do not count towards `max_terms`.
  static constexpr std::size_t max_distinct_pairs = 500'000;

  TermReader(const Source& source, TermStore& store)
      : syntax_(source), store_(store), sorts_(source, store), uncounted_terms_(store.size()) {}
  /// One that knows the `sorts` of another text.
  TermReader(const Source& source, TermStore& store, const SortTable& sorts)
      : syntax_(source), store_(store), sorts_(source, sorts), uncounted_terms_(store.size()) {}

  SortTable& sorts() { return sorts_; }
  /// Reads `expr` with the Variables `parameters` in scope under their names, and requires it to be a `sort`
  /// unless that is null.
  Term read(const SExpr& expr, Sort sort, const Terms& parameters = {});
  /// Reads `((name sort)...)` as Variables.
  Terms read_parameters(const SExpr& list);

  /// Fails if `name` is taken. A model's names may hide the theories' (`insert`, `abs`).
  void expect_unused(const SExpr& name) const;
  void define(Definition definition);
  void undefine(const std::string& name) { definitions_.erase(name); }
  /// The definitions that `read` has used since the last call.
  std::set<std::string> take_used_names() { return std::exchange(used_, {}); }

 private:
  class Scope;

  Term term(const SExpr& expr);
  Term unchecked_term(const SExpr& expr);
  Term atom(const SExpr& expr);
  Term let(const SExpr& expr);
  Term quantifier(const SExpr& expr);
  Term match(const SExpr& expr);
  Term annotated(const SExpr& expr);
  Term apply(const SExpr& head, const Terms& args);
  Term apply_name(const SExpr& name, const Terms& args, Sort wanted);
  Term apply_indexed(const SExpr& head, const Terms& args);
  Term apply_member(const SExpr& name, const SortTable::Member& member, const Terms& args, Sort wanted);
  Term apply_distinct(const Terms& args);
  void refuse_if_unsupported(const SExpr& name, bool indexed) const;
  [[noreturn]] void unknown_name(const SExpr& name) const;

  Syntax syntax_;
  TermStore& store_;
  SortTable sorts_;
  std::size_t uncounted_terms_;
  std::size_t distinct_pairs_ = 0;
  std::map<std::string, Definition> definitions_;
  std::map<std::string, Terms> locals_;  // The innermost binding of each name is last.
  std::set<std::string> used_;
};

}  // namespace proust::smt
