#pragma once

#include "frontend/graph/layout.hpp"

namespace proust::frontend {

/// Brings terms into the form in which one would write a model. Each rule keeps a term's value in every state
/// that an object can reach.
class Simplifier {
 public:
  using Values = std::unordered_map<Term, Term>;

  Simplifier(Symbols& symbols, const Layout& layout) : symbols_(symbols), layout_(layout) {}

  /// Simplifies `term` from the leaves up. `known` gives what some subterms are, and remembers more.
  Term operator()(Term term, Values& known);
  /// Adds to `known` what follows from `condition`.
  static void assume(Term condition, bool truth, Values& known);

  /// These take simple terms.
  Term choose(Term condition, Term then, Term otherwise);
  Term connect(Op op, const Terms& operands);

 private:
  Term tidy(Term term);
  Term apply_rule(Term term);
  Term comparison(Term term);
  Term sum(Term term);
  Term look_into(Term look);
  Term without(Term array, Term index);
  Term parent_of(Term presence) const;

  Symbols& symbols_;
  const Layout& layout_;
  Values tidied_;
  Values stripped_;  // By the read of the array at the index.
};

}  // namespace proust::frontend
