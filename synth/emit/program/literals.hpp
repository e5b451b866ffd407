#pragma once

#include "synth/emit/program/forms.hpp"

// What simple formulas say of Bound variables.
namespace proust::synth {

bool depends_on(Term term, const Terms& variables);

/// The conjuncts of `formula`. Those that depend on `variables` are taken apart as far as they go.
Terms literals_in(Term formula, const Terms& variables);

/// The value that `literal` gives `variable`; null if it is no such equation.
Term value_in(Term literal, Term variable);

struct Limit {
  Term value;  ///< Included.
  bool upper;
};
/// The limit that `literal` sets to an Int `variable`, if it is such a comparison.
std::optional<Limit> limit_in(Term literal, Term variable);

/// Whether `atom`, if it holds, gives one of `variables` a value.
bool gives_a_value(Term atom, const Terms& variables);

}  // namespace proust::synth
