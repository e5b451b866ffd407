#pragma once

#include "verifier/model/model.hpp"

namespace proust::synth {

/// A method reads or changes a component, or the part of an array that `path` leads to.
struct Touch {
  std::size_t component = 0;
  smt::Terms path;  ///< One index for each level of arrays. Empty for the whole component.
  bool changes = false;
  /// Unless null, it touches only the keys from `low` to `high` of the array that `path` leads to.
  smt::Term low{};
  smt::Term high{};

  friend bool operator==(const Touch&, const Touch&) = default;
};

/// What the form of a method's relation shows it to touch. Indices may mention its outputs.
std::vector<Touch> touches_of(const verify::Model& model, const verify::Method& method);

}  // namespace proust::synth
