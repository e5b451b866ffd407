#pragma once

#include <optional>
#include <unordered_map>

#include "synth/translate/plain_values.hpp"

namespace proust::synth {

/// Turns terms into C++ expressions. A derived class says what the inputs are called, and what the code may
/// call: CppExpressions writes for a table's header, and CppFunction for a generated object.
///
/// Every Int has its exact value. Arithmetic is done in 128 bits, and each term has a bound on its magnitude.
/// An operation whose bound reaches 2^126 is checked when it runs, which needs the runtime's library.
/// All members may throw NotComputable.
class Translator {
 public:
  virtual ~Translator() = default;

 protected:
  struct Expression {
    std::string text;
    bool compound = false;  // Needs parentheses as an operand.
    bool wide = false;      // An Int that has the 128-bit type.
    Integer bound = 0;      // Of an Int's magnitude.
    bool raw = false;       // A number of some other type, or a bit-vector that may have stray high bits.
    bool deferred = false;  // A name that computes its value when it is first called.
  };

  /// Unless `typed`, inputs have types of the user's choosing, and no number is used as it comes.
  Translator(bool typed, std::string wide_type) : typed_(typed), wide_type_(std::move(wide_type)) {}
  Translator(const Translator&) = default;
  Translator& operator=(const Translator&) = default;

  /// The expression for an input, or for a term that has been given a name.
  virtual std::optional<Expression> named(smt::Term term) = 0;
  /// For a term that is no Bool, Int, bit-vector or String operation.
  virtual Expression foreign(smt::Term term) = 0;
  /// A call of a function that both a table's header and the runtime define.
  virtual std::string helper(const std::string& name, const std::string& args) = 0;
  /// The C++ name of a function that only the runtime defines. Without the runtime, `term` is refused.
  virtual std::string library(const std::string& name, smt::Term term, std::string_view why) = 0;

  [[noreturn]] static void refuse(smt::Term term, std::string_view why);
  static bool is_wide_bits(smt::Term term) {
    return term.is(smt::SortKind::BitVec) && term->sort->width > 64;
  }

  Expression translate(smt::Term term);
  /// Call it when `named` would answer differently.
  void forget_translations() { translated_.clear(); }
  std::string write(smt::Term term) { return translate(term).text; }
  std::string operand(smt::Term term);
  /// An Int in the 128-bit type.
  std::string widened(smt::Term term);
  /// A bit-vector as a word that is zero above its width.
  std::string bits(smt::Term term);

 private:
  static constexpr std::string_view no_form = "has no C++ form; name it as an observer";

  Expression compose(smt::Term term);
  Expression literal(smt::Term term);
  Expression choice(smt::Term term);
  Expression comparison(smt::Term term, bool negated);
  Expression compare_unknown_types(smt::Term term, bool negated);
  Expression arithmetic(smt::Term term);
  Expression division(smt::Term term);
  Expression bitvec(smt::Term term);
  Expression bitvec_by_library(smt::Term term);
  Expression string(smt::Term term);
  std::string call(const std::string& name, smt::Term term, std::string_view why = no_form);
  std::string number(smt::Term term);

  bool typed_;
  std::string wide_type_;
  std::unordered_map<smt::Term, Expression> translated_;
};

}  // namespace proust::synth
