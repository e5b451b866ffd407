#pragma once

#include <optional>

#include "verifier/smt/term/term.hpp"

// Finite sets of values that stand for all the values of an Int variable in a formula.
namespace proust::smt {

/// Terms between which the formula's truth is constant, if it only compares the variable with other terms.
std::optional<Terms> boundaries_of(Term variable, Term formula);

/// Terms outside which the formula is false, if its equations confine the variable.
std::optional<Terms> support_of(Term variable, Term formula);

/// An equivalent formula, with trials at the boundaries in place of each quantifier that has few of them.
Term eliminate_quantifiers(Term formula);

}  // namespace proust::smt
