#pragma once

#include "verifier/model/model.hpp"
#include "verifier/smt/term/traverse.hpp"

// Draws predicates from the formulas of a model.
namespace proust::synth {

using smt::Term;
using smt::Terms;

/// A truth value for each predicate of some list.
using Valuation = std::vector<bool>;

/// One spelling for a predicate and its negation: no leading `not`, and `<` in place of `<=`.
Term unsigned_form(Term predicate);

/// The smallest Bool subterms of `terms` that are not built with connectives, in unsigned form, each once.
/// Constants and whatever mentions a quantified variable are left out.
Terms atoms_of(const Terms& terms);

/// The comparisons that `atoms` come to in each branch of an `ite` that they compare: `n < min(a, b)` gives
/// `n < a` and `n < b`.
Terms atoms_by_branch(const Terms& atoms);

/// The conditions of the `ite`s in `terms`, in unsigned form, each once.
Terms branch_conditions(const Terms& terms);

/// A condition under which `after` equals `before`, pushed through stores, sums and branches so that its
/// atoms are about single keys and amounts: `(store a k v)` equals `a` if `(= (select a k) v)`.
Term unchanged(Term before, Term after);

}  // namespace proust::synth
