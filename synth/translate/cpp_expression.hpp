#pragma once

#include <unordered_map>
#include <unordered_set>

#include "synth/translate/observations.hpp"
#include "synth/translate/translator.hpp"

namespace proust::synth {

/// The Translator for a table's header: terms over one method's arguments and observers, with no runtime.
///
/// Int inputs may be of any integer type up to 64 bits, and a term that would need a check is refused.
/// A bit-vector of more than 64 bits can be compared for equality and handed on.
/// A field is only taken from a value that is known to have it. Where Int inputs are only compared with each
/// other, any ordered type will do.
class CppExpressions final : public Translator {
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

 protected:
  std::optional<Expression> named(Term term) override;
  Expression foreign(Term term) override;
  std::string helper(const std::string& name, const std::string& args) override;
  std::string library(const std::string& name, Term term, std::string_view why) override;

 private:
  void expect_guarded_fields(Term term, Term given) const;
  Expression input(Term term, std::string text);
  Expression member_call(Term term, const std::string& member, const Terms& args);

  const verify::Method& method_;
  StateMembers& members_;
  std::vector<std::string> argument_names_;
  std::unordered_map<Term, Observation> observations_;
  Uses uses_;
};

}  // namespace proust::synth
