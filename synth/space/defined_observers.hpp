#pragma once

#include "verifier/model/model.hpp"

namespace proust::synth {

/// Whether the model says which observers there are.
bool lists_observers(const verify::Model& model);

/// Unless it lists them, makes an observer of each function that a method of `model` applies to components
/// and arguments, if a wrapper could not compute it from the other observers, and then of each result that is
/// a key which it still could not compute. The results that the model's own table names are always observers.
void add_defined_observers(verify::Model& model);

}  // namespace proust::synth
