#pragma once

#include "verifier/model/model.hpp"

namespace proust::synth {

using smt::Term;
using smt::Terms;

/// An observer applied to arguments of a method.
struct Observation {
  Term term;  ///< Over the state and the method's arguments, or else one of its results.
  std::size_t observer = 0;
  Terms args;
};

/// Every way to apply the model's observers to the arguments of `method` that the sorts allow.
std::vector<Observation> observations_of(const verify::Model& model, std::size_t method);

}  // namespace proust::synth
