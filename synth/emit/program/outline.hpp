#pragma once

#include "synth/emit/program/assignments.hpp"

namespace proust::synth {

/// How to copy a place of the state to a plain value, and back.
struct Outline {
  /// A loop over the stored cells of one part, with the keys of the arrays that each lies in.
  struct Listing {
    Term head;
    Terms keys;
  };

  Term place;  ///< Its keys are the `key` of each array around it.

  // An array has one inner outline. A datatype has, for each constructor, a test unless it is the first,
  // and then the fields.
  std::vector<Outline> inner{};
  Term key{};
  bool is_set = false;  ///< The array is the keys at which its Bool is not its background.

  // The rest is for a scalar or a sequence.
  Term value{};
  Term given{};  ///< The variable for the value that `stores` put back; null in a set.
  std::vector<Assignment> stores{};
  std::vector<Listing> listings{};
};

/// Throws NotComputable.
Outline outline_of(Term component, Lowering& lower);

/// All that it computes, with the variables that it needs.
Terms terms_of(const Outline& outline);

}  // namespace proust::synth
