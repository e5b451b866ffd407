#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// What a method does, over the state and its arguments. An output that the relation does not give outright
/// stands for itself.
struct Effects {
  struct Change {
    std::size_t component = 0;
    Terms keys;  ///< For an array that is given cell by cell, a variable for each level. Otherwise none.
    Term before;
    Term after;
  };

  Terms results;
  std::vector<Change> changes;
  Term rest;  ///< What else the relation says.
};

Effects effects_of(const Model& model, const Method& method);

/// The conjuncts of `formula`, with negations pushed inwards.
Terms facts_in(Term formula);

}  // namespace proust::verify
