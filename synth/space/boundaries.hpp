#pragma once

#include "verifier/model/model.hpp"

namespace proust::synth {

/// How the methods of a model move an Int component by constant steps.
struct Drift {
  bool rises = false;
  bool falls = false;
};

Drift drift_of(const verify::Model& model, smt::Term component);

/// The values from which a step of `position` changes the truth of `atom`, if that is a linear comparison:
/// `tail - head < cap` turns true as a rising `head` leaves `tail - cap`. They do not mention `position`.
smt::Terms boundaries_in(smt::Term atom, smt::Term position, Drift drift);

}  // namespace proust::synth
