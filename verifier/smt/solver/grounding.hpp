#pragma once

#include <map>

#include "verifier/smt/eval/value.hpp"
#include "verifier/smt/term/dependence.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {

/// Weakens a formula to one without quantifiers, by trying each universal at the terms that matter.
/// Every lemma holds in some extension of each model of the formula, so if they are unsatisfiable, it is.
/// The converse needs a witness that passes evaluation.
class Grounding {
 public:
  /// `formula` has been through `lower_arrays`. With `most_elements`, that many variables stand for all the
  /// elements of each declared sort.
  explicit Grounding(Term formula, std::size_t most_elements = 0);

  /// The lemmas that were derived since the last call; the first stands for the formula itself.
  Term take_lemmas();
  /// Adds the instances of every universal at `points`, as further lemmas.
  void instantiate_at(const Terms& points) { instantiate_at(points, true); }

  /// Adds the instances at the positions that sequences are read at. These bring further positions.
  void instantiate_at_positions();

  /// The terms that serve as array keys, or that a quantifier tells apart from their neighbours.
  [[nodiscard]] const Terms& keys() const { return keys_; }
  /// All the lemmas so far.
  [[nodiscard]] const Terms& lemmas() const { return lemmas_; }
  /// The variables that stand for the elements of declared sorts. Some may be equal.
  [[nodiscard]] const Terms& elements() const { return elements_; }
  /// A term for each value of a small sort; nothing for a larger one.
  Terms all_terms(Sort sort);
  /// What the universals compare their variables with at `points`, where that depends on the point.
  [[nodiscard]] Terms moving_boundaries_at(const Terms& points) const;
  [[nodiscard]] bool has_moving_boundaries() const;
  /// A new variable.
  Term fresh(Sort sort);
  /// Adds a key at which each pair of arrays differs that the formula needs to differ.
  void add_difference_keys();
  void add_key(Term key);

 private:
  struct Universal {
    Term quantifier;
    Term holds;
    Dependence dependence;
    TermSet tried{};
  };

  Term term_for(const Value& value);
  void instantiate_at(const Terms& points, bool over_sequences_too);
  void add_datatype_keys(Term formula);
  void add_lemma(Term lemma);
  void collect_keys(Term lemma);
  Term differ_at_keys(Term a, Term b);

  TermStore& store_;
  Universe universe_;
  Terms elements_;
  std::map<Sort, Terms> all_terms_;
  Terms lemmas_;
  std::size_t taken_ = 0;
  std::size_t instances_ = 0;
  std::size_t fresh_variables_ = 0;
  Terms keys_;
  TermSet is_key_;
  Terms positions_;
  TermSet is_position_;
  std::unordered_map<Term, Term> proxies_;
  std::unordered_map<Term, unsigned> expanded_;  // The polarities in which each quantifier has its lemma.
  std::vector<Universal> universals_;
};

/// Whether values of `sort` are arrays or sequences, or datatypes that hold those and are not recursive.
bool holds_arrays(Sort sort);

}  // namespace proust::smt
