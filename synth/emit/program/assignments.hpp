#pragma once

#include "synth/emit/program/quantifiers.hpp"
#include "synth/emit/program/widths.hpp"

namespace proust::synth {

/// Where `guard` holds, the cell that `cell` reads gets `value`, in each round of the loops if there are any.
/// All terms are over the state before the call.
struct Assignment {
  Term guard;
  std::vector<Loop> loops;
  Term cell;
  Term value;
  Term place;  ///< What the cell stands for in the model.
};

/// All that it computes.
Terms terms_of(const Assignment& assignment);

/// The steps from a model's terms to a program's.
struct Lowering {
  Lowering(const verify::Model& model, const Terms& first, Normalizer& normal, const Prover& prover)
      : cells(model.state, first, normal), cover(cells, prover), quantifiers(cover), widths(model) {}
  Lowering(const Lowering&) = delete;
  Lowering& operator=(const Lowering&) = delete;

  /// `term` over cells and loops. Throws NotComputable.
  Term operator()(Term term) { return quantifiers.bound(cells.read(term)); }

  Cells cells;
  Cover cover;
  Quantifiers quantifiers;
  Widths widths;
};

/// The changes to cells, in order, that leave `values` in `places`. Throws NotComputable and Cells::NewLayer.
std::vector<Assignment> assignments_of(const Terms& places, const Terms& values, Lowering& lower);

}  // namespace proust::synth
