#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

using smt::Term;
using smt::Terms;

/// What a program needs beyond SMT-LIB. Each is the application of a function that no model can name, so
/// that it goes through substitutions like any other term. A `binder` is `forall key. pair(key, body)`.
enum class Form : char {
  pair = 'a',
  lambda,    ///< (binder): the array that holds the body at each key
  tabulate,  ///< (length, binder): the same for a sequence
  choice,    ///< (binder): the key for which the body holds; in one range of Ints, the least
  start,     ///< (sequence of the state): the slot of its first element
  slot,      ///< (sequence of the state, number): what that slot holds
  checked,   ///< (fits, value): the value, or an overflow
  between,   ///< (key, first, last [, read]): a loop's head; only keys at which `read` is stored matter
  stored,    ///< (read, keys...): the head of a loop over the keys at which `read` is stored
  within,    ///< (head, body [, value]): under a `forall` over the head's keys, the body holds in each round
  witness,   ///< (such a forall): the value in the first round in which the body fails
  no_outcome,  ///< (): throws
  added,       ///< (number of a total, amount): whether the object has made the addition itself
};

std::optional<Form> form_of(Term term);

class Forms {
 public:
  Term make(Form form, Terms operands, smt::Sort sort);
  Term test(Form form, Terms operands);
  /// `key` is a Bound variable.
  Term binder(Term key, Term body);
  /// The array that holds `element` at `keys`, which are variables, one for each level.
  Term lambda(smt::Sort array, const Terms& keys, Term element);

 private:
  std::map<std::tuple<Form, std::vector<smt::Sort>, smt::Sort>, const smt::Function*> functions_;
};

inline Term body_at(Term binder, Term key) { return smt::instantiate(binder, key)[1]; }

/// The variables of a loop's head.
Terms keys_of_head(Term head);

/// `term` where `guard` is known to hold.
Term assuming(Term guard, Term term);

/// An Int with like terms collected.
Term collected(Term sum);
/// The factor of `variable` in an Int that is linear in it; nothing for any other.
std::optional<Integer> factor_of(Term variable, Term sum);

}  // namespace proust::synth
