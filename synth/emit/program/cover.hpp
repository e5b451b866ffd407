#pragma once

#include "synth/emit/program/cells.hpp"
#include "synth/emit/program/outputs.hpp"

// Finds the keys for which a formula over cells may hold, as loops that end. Quantifiers, comparisons of
// arrays, and changes to many cells all come down to this.
namespace proust::synth {

struct Loop {
  Term head;   ///< A Form::between or a Form::stored.
  Term guard;  ///< A round in which it fails is skipped.
};

/// Where `guard` holds, the variables take `values` in each round of the innermost loop, or once if there is
/// none. Each loop is within the one before.
struct Case {
  /// Adds what is missing of `formula` to the innermost guard.
  void require(Term formula);

  Term guard;
  std::vector<Loop> loops{};
  Terms values{};
  Terms known{};    ///< What the guards and the heads ensure.
  Terms endless{};  ///< Variables in `values` that nothing bounds.
  Terms limits{};   ///< All that is known of those, where no cell is stored for them.
};

class Cover {
 public:
  Cover(Cells& cells, const Prover& prover) : cells_(cells), prover_(prover) {}

  /// Cases that take in all values of the Bound `variables` for which `formula` holds, and maybe others.
  /// A variable is bounded by an equation, by a range, by its sort, or as the key of a stored entry.
  /// Throws NotComputable if there are too many.
  std::vector<Case> cases(const Terms& variables, Term formula);

  /// `term` with the endless variables of a case at keys beyond all that are stored or named.
  /// Null if it still depends on them.
  [[nodiscard]] Term far_out(const Case& endless, Term term) const;
  /// Whether such keys are as good as any others that the case takes in.
  [[nodiscard]] bool far_out_stands_for_all(const Case& endless) const;

  [[nodiscard]] Cells& cells() const { return cells_; }

 private:
  class Search;

  Cells& cells_;
  const Prover& prover_;
};

}  // namespace proust::synth
