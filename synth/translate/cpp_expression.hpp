#pragma once

#include <unordered_map>
#include <unordered_set>

#include "synth/translate/observations.hpp"
#include "synth/translate/plain_values.hpp"
#include "synth/translate/state_members.hpp"

namespace proust::synth {

/// Translates terms over one method's arguments and observers into C++ that always has the same value.
///
/// Int inputs may be of any integer type up to 64 bits. Arithmetic is done in 128 bits, and a term that could
/// outgrow those is refused. A bit-vector of more than 64 bits can be compared for equality and handed on.
/// A field is only taken from a value that is known to have it. Where Int inputs are only compared with each
/// other, any ordered type will do.
class CppExpressions {
 public:
  /// What the expressions written so far rely on.
  struct Uses {
    std::vector<std::string> calls;    ///< On the state object `s`, innermost first.
    std::set<std::string> names;       ///< `s`, arguments and helper functions.
    std::set<std::string> forwarders;  ///< Definitions for the namespace `ask`.
    std::unordered_set<Term> asked;    ///< The terms that the calls stand for.
    bool declared_functions = false;
    bool builds_or_unwraps = false;  ///< Calls a constructor, or takes a field that only some values have.
    bool hands_over_sums = false;    ///< Gives a member a 128-bit number.
  };

  CppExpressions(const verify::Model& model, std::size_t method, StateMembers& members);

  /// For use where `given` has been found true. Throws NotComputable.
  std::string write_given(Term term, Term given);
  std::string write_guard(Term term) { return write_given(term, term.store().boolean(true)); }
  /// As `write_given`, for an Int that must have an integer type whatever the inputs have.
  std::string write_location(Term term, Term given);
  [[nodiscard]] const std::vector<std::string>& argument_names() const { return argument_names_; }
  Uses take_uses();

 private:
  struct Expression {
    std::string text;
    bool compound = false;  // Needs parentheses as an operand.
    bool wide = false;      // Has the 128-bit type.
    Integer bound = 0;      // Of an Int's magnitude.
    bool raw = false;       // Has a type of the wrapper's choosing.
  };

  [[noreturn]] static void refuse(Term term, std::string_view why);
  static bool is_wide_bits(Term term) { return term.is(smt::SortKind::BitVec) && term->sort->width > 64; }
  void expect_guarded_fields(Term term, Term given) const;
  std::string write(Term term) { return translate(term).text; }
  Expression translate(Term term);
  Expression unchecked(Term term);
  Expression input(Term term, std::string text);
  Expression member_call(Term term, const std::string& member, const Terms& args);
  Expression literal(Term term);
  Expression comparison(Term term, bool negated);
  Expression arithmetic(Term term);
  Expression bitvec(Term term);
  Expression helper(const std::string& name, const std::string& args);
  std::string operand(Term term);
  std::string widened(Term term);
  std::string bits(Term term);

  const verify::Method& method_;
  StateMembers& members_;
  std::vector<std::string> argument_names_;
  std::unordered_map<Term, Observation> observations_;
  std::unordered_map<Term, Expression> translated_;
  Uses uses_;
};

}  // namespace proust::synth
