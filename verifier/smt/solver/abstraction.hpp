#pragma once

#include <map>

#include "verifier/smt/eval/evaluate.hpp"

namespace proust::smt {

/// The simpler sorts that stand for wide bit-vectors, for strings, and for the sorts made of those.
/// It serves one TermStore, and makes each datatype once, since a solver remembers the sorts it has seen.
class SimplerSorts {
 public:
  struct Choice {
    bool bits = false;                                ///< A wide bit-vector becomes an Int.
    bool strings = false;                             ///< String becomes a declared sort.
    auto operator<=>(const Choice&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
  };

  Sort operator()(Sort sort, Choice choice);

 private:
  std::map<std::pair<Sort, Choice>, Sort> images_;
};

/// A formula that is easier for a solver, and satisfiable if the original is. Wide bit-vectors are numbers
/// that wrap around, strings that are only compared and datatypes that hold sets of themselves are declared
/// sorts, and what is not linear then is an uninterpreted function.
class Abstraction {
 public:
  /// `formula` has been through `lower_arrays`. Strings are kept unless `hide_strings`.
  Abstraction(Term formula, SimplerSorts& sorts, bool hide_strings);

  [[nodiscard]] Term formula() const { return formula_; }
  [[nodiscard]] bool changes_sorts() const { return changes_sorts_; }
  /// What stands for a variable or a declared constant.
  Term image(Term leaf);
  /// A candidate witness of the original, from one of `formula()`. Throws NotEvaluable.
  [[nodiscard]] Interpretation concrete(const Interpretation& witness) const;

 private:
  Term translate(Term term, const Terms& args);
  Term as_number(Term term, const Terms& args);
  Term opaque(Term term, const Terms& args);
  Term opaque_value(Term term, const Terms& args);
  Term in_range(Term term, Term image);
  void add_fact(Term fact);
  [[nodiscard]] Value concrete(const Value& value, Sort sort, const Interpretation& witness) const;
  [[nodiscard]] bool is_number(Sort sort) const;

  SimplerSorts& sorts_;
  SimplerSorts::Choice choice_;
  bool changes_sorts_ = false;
  std::unordered_map<Term, Term> images_;
  std::map<std::tuple<Op, const Function*, std::array<std::size_t, 2>, std::vector<Sort>>, const Function*>
      functions_;
  Terms leaves_;  // The variables, and the terms whose value a witness must give.
  Terms strings_;
  Terms built_;  // By constructors that are opaque here.
  Terms facts_;
  Term formula_;
};

}  // namespace proust::smt
