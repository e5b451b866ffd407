#pragma once

#include "verifier/smt/term/term.hpp"

namespace proust::smt {

/// A product of two unknowns, or a division by one.
bool is_nonlinear(Term term);

/// A weaker formula, in which a remainder is any function of its operands that stays in range. Proofs about
/// stripes seldom need more, and solvers lose their way in the arithmetic of several remainders.
Term with_opaque_remainders(Term formula);

/// Weaker formulas that lack quantified premises such as an invariant, the weakest first.
Terms without_premises(Term formula);

/// An equisatisfiable formula without the conjuncts that only give each element of an array that nothing else
/// mentions. Such an array exists, though it may have no finite description, as with the identity.
Term without_array_definitions(Term formula);

}  // namespace proust::smt
