#pragma once

#include "verifier/smt/term/term.hpp"

namespace proust::smt {

/// An equisatisfiable formula that gives arrays by their elements wherever a solver would need a rule of its
/// own for them. Every formula about a model passes through here on its way to a solver or a file.
///
/// That covers set operators, which the solvers spell differently or lack, and most constant arrays. Z3
/// compares those as if every index sort were infinite; cvc5 refuses one whose element is not a value, and
/// two that stores connect. A constant array stays only if none of this can apply.
Term lower_arrays(Term formula);

}  // namespace proust::smt
