#pragma once

#include <map>
#include <set>

#include "verifier/servois/specification.hpp"

namespace proust::servois {

/// What each name that a formula may use is called in the model.
using Scope = std::map<std::string, std::string>;

/// Carries a specification's names over into a model, which needs some names for itself: `x0` and `x1` for a
/// component `x`, the methods' names, `invariant` and so on. A name that would clash gets a `!` at its end.
class Names {
 public:
  explicit Names(const Specification& spec);

  /// Whether a model file gives this function a meaning of its own.
  static bool is_special(const std::string& name);

  /// For an argument or a result.
  [[nodiscard]] std::string parameter(const std::string& name) const;
  /// `wanted`, or a variant of it that nothing in the specification is called.
  [[nodiscard]] std::string unused(std::string wanted) const;
  /// The names that had to change, with their new spellings.
  [[nodiscard]] Scope changed() const;

  /// `expr` in the model's names, with sets in their current spelling.
  [[nodiscard]] SExpr term(SExpr expr, const Scope& scope) const;
  [[nodiscard]] SExpr command(SExpr expr) const;

 private:
  void collect(const SExpr& expr);
  void collect_declared(const SExpr& command);
  [[nodiscard]] std::string global(const std::string& name) const;
  [[nodiscard]] std::string function(const std::string& name) const;
  void bind(SExpr& name, Scope& scope) const;
  void rename(SExpr& expr, const Scope& scope) const;
  void rename_match(SExpr& expr, const Scope& scope) const;

  std::set<std::string> components_;
  std::set<std::string> parameters_;  // x0 and x1 for each component x.
  std::set<std::string> methods_;
  std::set<std::string> declared_;  // The functions of the preamble and of `functions`.
  std::set<std::string> written_;   // Every symbol of the specification.
};

}  // namespace proust::servois
