#pragma once

#include "synth/emit/program/forms.hpp"

namespace proust::synth {

/// An array, a sequence, or a datatype with one inside. In the state it is split into cells.
bool is_split(smt::Sort sort);

/// Whether `term` takes a part of such a value: an element, a field, a length, or which constructor made it.
bool looks_into(Term term);
/// The same look, into another value.
Term look_into(Term look, Term value);

/// In a normal term, each look has been moved inwards through stores, choices, unions and the operators of
/// sequences, until it meets a value that is given. Equations between split values are spelled out.
class Normalizer {
 public:
  explicit Normalizer(Forms& forms) : forms_(forms) {}

  Term operator()(Term term);
  /// The same for a term whose operands are normal.
  Term step(Term term);

  Term size(Term sequence);
  /// For a position that the sequence has.
  Term item(Term sequence, Term at);

  [[nodiscard]] Forms& forms() const { return forms_; }

 private:
  Term simplify(Term term);
  Term look(Term term);
  Term measure(Term sequence);
  Term equation(Term a, Term b);
  Term first_occurrence(Term term);

  Forms& forms_;
  std::unordered_map<Term, Term> normal_;
  std::unordered_map<Term, Term> items_;
};

}  // namespace proust::synth
