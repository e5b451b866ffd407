#pragma once

#include "verifier/model/model.hpp"

// Solvers are slow to find models of a quantified invariant.
namespace proust::synth {

/// `formula`, in which each part of the invariant that says the same of every cell is said only of the cells
/// that `formula` names. The other cells play no part, unless there are further quantifiers: then it is kept.
smt::Term with_invariant_by_cells(const verify::Model& model, smt::Term formula);

/// A weaker `formula` if the invariant has quantifiers.
smt::Term without_quantified_invariant(const verify::Model& model, smt::Term formula);

}  // namespace proust::synth
