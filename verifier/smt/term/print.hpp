#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <unordered_map>

#include "verifier/smt/term/term.hpp"

namespace proust::smt {

/// The term as a model file would write it, in the model's own names.
std::string to_string(Term term);
/// Gives the name to write for a theory's function on these sorts.
using Respelling =
    std::function<std::string(const std::string& name, const std::vector<Sort>& operands, Sort result)>;
std::string to_string(Term term, const Respelling& respell);

/// Writes terms as SMT-LIB that both solvers accept. Every symbol is renamed, so that no name in a model can
/// clash with a solver's own, and shared subterms are written once. Set operators must be lowered first.
class QueryWriter {
 public:
  /// Declarations of the sorts in `terms` that this writer has not declared yet.
  std::string declare_sorts(const Terms& terms);
  /// Declarations of the variables and functions in `terms` that this writer has not declared yet.
  std::string declare_symbols(const Terms& terms);
  [[nodiscard]] bool knows(Term variable) const { return variables_.contains(variable); }
  /// `term`, whose symbols must be declared.
  [[nodiscard]] std::string write(Term term) const;
  /// Forgets the symbols but not the sorts, to match a solver that left their scope.
  void forget_symbols();

 private:
  std::string declare_sort(Sort sort);
  std::string fresh_name(const std::string& wanted);

  std::set<Sort> sorts_;
  std::unordered_map<Term, std::string> variables_;
  std::map<const Function*, std::string> functions_;
  std::set<std::string> taken_;
};

/// The name that a QueryWriter gives to a constructor of `datatype`.
std::string query_constructor_name(Sort datatype, std::size_t constructor);

}  // namespace proust::smt
