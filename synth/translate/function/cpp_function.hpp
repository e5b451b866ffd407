#pragma once

#include <functional>
#include <unordered_map>
#include <utility>

#include "synth/translate/cpp_types.hpp"
#include "synth/translate/plain_values.hpp"

namespace proust::synth {

/// Writes the body of a function over the types of CppTypes, with the operators of <proust/generated/>.
/// CppExpressions, in contrast, writes for types that are not known, and needs no header.
///
/// Each term has its exact value, or throws std::overflow_error; a branch that is not taken never throws.
/// A copy is an inner scope. All members may throw NotComputable.
class CppFunction {
 public:
  /// Writes an application of a function, given its operands.
  using Apply = std::function<std::string(smt::Term, const std::vector<std::string>&)>;

  /// `op` names the namespace of the operators. `all` are the terms that will be written.
  CppFunction(const CppTypes& types, Identifiers scope, std::string op, Apply apply, const smt::Terms& all);

  /// Has a new identifier like `name` stand for `term`, and returns it.
  std::string bind(smt::Term term, std::string_view name);
  /// Has `text` stand for `term`.
  void spell(smt::Term term, std::string text) {
    named_[term] = {std::move(text), false, false, bound_of(term)};
  }
  /// The name for `term`, if it gets one.
  void suggest(smt::Term term, const std::string& name) { hints_.emplace(term, name); }

  /// Statements that throw if a bit-vector within `inputs` has bits above its width.
  std::vector<std::string> width_checks(const smt::Terms& inputs);
  /// Declares the subterms that would otherwise be computed twice. The terms of `always` are sure to be
  /// computed next, and those of `perhaps` may be.
  void share(const smt::Terms& always, const smt::Terms& perhaps = {});
  /// Computes `term` now, and returns its name. A literal stays as it is.
  std::string hold(smt::Term term);
  /// The declarations since the last call, one a line.
  std::vector<std::string> take_statements() { return std::exchange(statements_, {}); }

  /// An Int may have more than 64 bits.
  std::string write(smt::Term term) { return translate(term).text; }
  /// As a value of the sort's C++ type.
  std::string write_fitted(smt::Term term);
  /// As the operand of an operator.
  std::string operand(smt::Term term);

 private:
  struct Expression {
    std::string text;
    bool compound = false;  // Needs parentheses as an operand.
    bool wide = false;      // Has the 128-bit type.
    Integer bound = 0;      // Of an Int's magnitude.
    bool deferred = false;  // A name that computes its value when it is first called.
  };

  static Integer bound_of(smt::Term term);
  void declare(smt::Term term, bool deferred);
  Expression translate(smt::Term term);
  Expression compose(smt::Term term);
  Expression literal(smt::Term term);
  Expression choice(const std::string& condition, const Expression& then, const Expression& otherwise);
  Expression comparison(smt::Term term, bool negated);
  Expression datatype(smt::Term term);
  Expression arithmetic(smt::Term term);
  Expression bitvec(smt::Term term);
  Expression string(smt::Term term);
  std::string call(std::string_view function, const smt::Terms& args);
  std::string widened(smt::Term term);

  const CppTypes& types_;
  Identifiers scope_;
  std::string op_;
  Apply apply_;
  std::unordered_map<smt::Term, std::size_t> uses_;
  std::unordered_map<smt::Term, std::string> hints_;
  std::unordered_map<smt::Term, Expression> named_;
  std::unordered_map<smt::Term, Expression> translated_;  // Since the last name was given.
  std::vector<std::string> statements_;
};

}  // namespace proust::synth
