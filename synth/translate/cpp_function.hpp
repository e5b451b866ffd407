#pragma once

#include <unordered_map>
#include <utility>

#include "synth/translate/cpp_types.hpp"
#include "synth/translate/translator.hpp"

namespace proust::synth {

/// The Translator for the body of a function over the types of CppTypes, with <proust/generated/>. It gives
/// names to terms, and a derived class writes applications and quantifiers.
///
/// A value that does not fit throws std::overflow_error, but never in a branch that is not taken.
/// A copy is an inner scope.
class CppFunction : public Translator {
 public:
  /// `op` names the runtime's namespace. `all` are the terms that will be written.
  CppFunction(const CppTypes& types, Identifiers scope, std::string op, const smt::Terms& all);

  std::string claim(std::string_view name) { return scope_.claim(name); }
  /// Has a new identifier like `name` stand for `term`, and returns it.
  std::string bind(smt::Term term, std::string_view name);
  /// Has `text` stand for `term`.
  void spell(smt::Term term, std::string text);
  /// The name for `term`, if it gets one.
  void suggest(smt::Term term, const std::string& name) { hints_.emplace(term, name); }

  /// Statements that throw if a number within `inputs` is beyond what its sort allows.
  std::vector<std::string> width_checks(const smt::Terms& inputs);
  /// Declares the subterms that would otherwise be computed twice. The terms of `always` are sure to be
  /// computed next, and those of `perhaps` may be.
  void share(const smt::Terms& always, const smt::Terms& perhaps = {});
  /// Declares what a loop over `body` would compute anew in each round, to be computed when first needed.
  void share_across_rounds(const smt::Terms& body);
  /// Computes `term` now, and returns its name. A literal stays as it is.
  std::string hold(smt::Term term);
  /// The declarations since the last call, one a line.
  std::vector<std::string> take_statements() { return std::exchange(statements_, {}); }

  /// An Int may have more than 64 bits.
  using Translator::write;
  /// As a value of the sort's C++ type.
  std::string write_fitted(smt::Term term);

 protected:
  /// Writes an Apply or a Forall, as a value of its sort's type.
  virtual std::string application(smt::Term term) = 0;
  /// Whether it can neither throw nor take long once its operands are known.
  [[nodiscard]] virtual bool is_harmless(smt::Term application) const = 0;

  /// Makes this copy the scope of a lambda that will write `all`.
  void enter(const smt::Terms& all);

  std::optional<Expression> named(smt::Term term) final;
  Expression foreign(smt::Term term) final;
  std::string helper(const std::string& name, const std::string& args) final;
  std::string library(const std::string& name, smt::Term term, std::string_view why) final;

 private:
  /// `text` has the type of the term's sort.
  [[nodiscard]] Expression typed(smt::Term term, std::string text) const;
  Expression datatype(smt::Term term);
  std::string new_name(smt::Term term, const std::string& otherwise);
  void declare(smt::Term term, bool deferred);

  const CppTypes& types_;
  Identifiers scope_;
  std::string op_;
  std::unordered_map<smt::Term, std::size_t> uses_;
  std::unordered_map<smt::Term, std::string> hints_;
  std::unordered_map<smt::Term, Expression> named_;
  std::vector<std::string> statements_;
};

}  // namespace proust::synth
