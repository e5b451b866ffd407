#pragma once

#include "synth/emit/program/cells.hpp"

namespace proust::synth {

/// Where `guard` holds, the cell at `place` gets `value`. The terms are normal, and over the state before the
/// call. If the place has Bound variables, the write is for all their values.
struct Write {
  Term place;
  Term guard;
  Term value;    ///< A later write may replace it.
  Term last;     ///< What the cell holds after the call.
  Term matters;  ///< Where this fails, the write can be left out.
};

/// The writes, in order, that take the place `before` to the normal term `after`. Their number follows the
/// stores in `after`. Throws NotComputable.
std::vector<Write> writes_to(Term before, Term after, Cells& cells);

/// The same for a sequence, where `guard` holds. Its elements keep their slots if they can.
std::vector<Write> writes_to_sequence(Term before, Term after, Term guard, Cells& cells);

}  // namespace proust::synth
