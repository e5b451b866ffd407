#pragma once

#include "synth/emit/program/cover.hpp"

namespace proust::synth {

/// Turns the quantifiers in terms over cells into loops. All members may throw NotComputable.
class Quantifiers {
 public:
  explicit Quantifiers(Cover& cover) : cover_(cover), forms_(cover.cells().normal().forms()) {}

  /// Each quantifier of the result is over a Form::within, or else is a binder.
  Term bound(Term term);
  /// What a `forall` says of the keys that loops can reach. It follows from the whole.
  Term bound_in_part(Term quantifier) { return for_all(quantifier, true); }

 private:
  Term for_all(Term quantifier, bool in_part);
  Term choose(Term choice);
  Term has_a_round(const Case& found);

  Cover& cover_;
  Forms& forms_;
  std::unordered_map<Term, Term> bound_;
};

}  // namespace proust::synth
