#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// Fills in what a model says for the synthesizer's sake: `observers`, `hashes` and `weights`.
/// Throws InputError.
void read_hints(Model& model);

}  // namespace proust::verify
