#pragma once

#include <vector>

#include "verifier/smt/term/term.hpp"

namespace proust::synth {

struct Rule {
  /// A predicate of some list, or its negation.
  struct Literal {
    std::size_t predicate = 0;
    bool positive = true;

    friend bool operator==(const Literal&, const Literal&) = default;
  };

  std::vector<Literal> literals;
  bool outcome = false;
  bool equivalence = false;  ///< The rule applies where its two literals agree, and not only where all hold.
};

/// A Boolean function: the outcome of the first rule that applies.
struct DecisionList {
  std::vector<Rule> rules;
  bool otherwise = true;
};

/// With negations pushed into the atoms, and literals that neighbouring rules share written once.
smt::Term to_formula(const DecisionList& list, const smt::Terms& predicates, smt::TermStore& store);

/// How many atoms `formula` has when it is written out; `true` and `false` have none.
std::size_t count_atoms(smt::Term formula);

}  // namespace proust::synth
