#pragma once

#include <functional>
#include <unordered_map>
#include <unordered_set>

#include "verifier/smt/term/term.hpp"

// Walks over terms. Each visits a shared subterm once and uses no recursion.
namespace proust::smt {

using TermSet = std::unordered_set<Term>;
using TermTest = std::function<bool(Term)>;

/// The distinct subterms of `roots`, operands before the terms that use them.
/// A term for which `descend` is false is listed without its operands.
Terms subterms(const Terms& roots, const TermTest& descend = nullptr);

bool contains(Term term, const TermTest& wanted);
bool mentions(Term term, const Terms& leaves);
/// The subterms of `term` in which one of `leaves` occurs.
TermSet dependents(Term term, const Terms& leaves);
/// The Variables of `term`, in order of appearance.
Terms variables(Term term);
/// The declared sorts that the sorts in `terms` are made of, in order of appearance.
std::vector<Sort> declared_sorts(const Terms& terms);
/// Whether `wanted` holds for a sort that the sorts in `term` are made of.
bool has_sort(Term term, const std::function<bool(Sort)>& wanted);
/// The operands of nested Ands.
Terms conjuncts(Term formula);

/// Rebuilds `term` from the leaves up, replacing each rebuilt subterm with what `change` makes of it.
Term rewrite(Term term, const std::function<Term(Term)>& change);

/// A simultaneous replacement of terms, usually variables, by terms of the same sort.
class Substitution {
 public:
  Substitution() = default;
  Substitution(const Terms& from, const Terms& to) { bind(from, to); }

  Substitution& bind(Term from, Term to);
  Substitution& bind(const Terms& from, const Terms& to);
  Term operator()(Term term) const;
  Terms operator()(const Terms& terms) const;

 private:
  std::unordered_map<Term, Term> replacements_;
};

/// The body of a Forall with `value` for its variable.
Term instantiate(Term quantifier, Term value);

/// Variables with the names and sorts of `originals`, in another scope.
Terms copies(const Terms& originals, const std::string& scope);

std::vector<Sort> sorts_of(const Terms& terms);
Terms concat(Terms first, const Terms& second);
/// Appends `term` unless it is there already.
void add_once(Terms& terms, Term term);

}  // namespace proust::smt
