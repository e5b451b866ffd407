#pragma once

#include "verifier/smt/term/term.hpp"

namespace proust::smt {

/// How a formula depends on one variable x, which tells where it is enough to try x.
///
/// If `exact`, the formula sees x only by comparing it with the `boundaries` and by the `lookups`. Its
/// truth is then constant between those boundaries and the keys at which a looked-up table is irregular.
struct Dependence {
  struct Lookup {
    Term use;     ///< A Select, a SeqNth or an Apply with x + offset as an operand.
    Term offset;  ///< Null if there is none.
  };

  Terms boundaries;  ///< Free of x and of variables bound inside the formula.
  std::vector<Lookup> lookups;
  /// x and the inner variables that are compared with it. They may all need room between two boundaries.
  Terms linked;
  /// Boundaries that depend on the linked variables, as in x <= a[x]. Each takes few values: it is constant
  /// between the boundaries, the irregular keys, and the values of the moving boundaries before it.
  Terms moving_boundaries;
  bool piecewise = true;  ///< Exact but for the moving boundaries.

  [[nodiscard]] bool exact() const { return piecewise && moving_boundaries.empty(); }
};

Dependence dependence_on(Term variable, Term formula);

}  // namespace proust::smt
