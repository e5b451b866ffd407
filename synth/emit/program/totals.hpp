#pragma once

#include "synth/emit/program/assignments.hpp"

namespace proust::synth {

/// A scalar that some method only adds to: nothing else in that method depends on it. While the sum stays
/// within `range`, such a method need not know the scalar's value, so the object may keep it in shares.
struct Total {
  Term cell;
  Widths::Range range;
};

/// Has the method's additions try Form::added first, and make their assignments only if that declines.
/// Adds their scalars to `totals`, or narrows the ranges there.
/// Only the sum that it leaves must fit the scalar's type, so `fits` loses the tests of other sums against
/// that. Any other condition on a scalar needs its value, so the method then does more than add to it.
void offer_additions(Terms& fits, const Terms& results, std::vector<Assignment>& assignments, Lowering& lower,
                     std::vector<Total>& totals);

}  // namespace proust::synth
