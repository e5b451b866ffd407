#pragma once

#include "synth/predicates/roles.hpp"
#include "synth/translate/cpp_expression.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

/// The terms of one method that a wrapper can compute and that bear on what the method does.
class Material {
 public:
  Material(const verify::Model& model, std::size_t method, Roles& roles, StateMembers& members);

  /// The arguments, then the observations of components that the method reads or changes.
  [[nodiscard]] const Terms& inputs() const { return inputs_; }
  /// Terms at which the method looks into an array.
  [[nodiscard]] Terms array_indices() const;
  /// The conditions in the method's own formula, the most telling first.
  [[nodiscard]] Terms conditions() const;
  /// Those, and then what else they imply: how a comparison goes in each branch, and when nothing changes.
  [[nodiscard]] Terms own_conditions() const;
  /// `condition`, which is over the state, as it will be after a call; null if that is not known outright.
  [[nodiscard]] Term after_call(Term condition) const;

  /// `term`, with each result that a wrapper observes in place of the term that defines it.
  [[nodiscard]] Term by_results(Term term) const { return by_results_(term); }

  /// `predicate` under the tests that its fields need; null unless a wrapper can compute that. Where the
  /// model lists its observers, a guard asks for nothing else.
  Term as_guard(Term predicate);
  /// When a wrapper can compute `term` as a key: false if never. A key may use constructors, fields under
  /// their tests, and what the model declares, unless it lists its observers.
  Term key_condition(Term term);

 private:
  [[nodiscard]] bool can_name(Term term) const;
  // A wrapper can compute `term`, a location function can name its variables, and they bear on the method.
  bool usable(Term term);

  const verify::Model& model_;
  const verify::Method& method_;
  CppExpressions cpp_;
  Terms next_;     // Each component's new value, where the relation gives it outright.
  Terms effects_;  // Results, changed components, and what is left of the relation.
  Terms results_;  // Those that a wrapper observes.
  smt::Substitution by_results_;
  Terms relevant_;
  Terms inputs_;
  smt::TermSet observed_;
};

}  // namespace proust::synth
