#pragma once

#include "verifier/smt/term/term.hpp"

// The spellings that the expressions of a table and of a function have in common.
namespace proust::synth {

inline bool fits_int64(const Integer& number) { return number.abs().to_int64().has_value(); }

/// A value of `type`, which has 128 bits. C++ has no such literals.
std::string wide_literal(const Integer& number, const std::string& type = "Int");
std::string bits_literal(const Integer& number);
/// A String literal as a value of `type`. Throws NotComputable unless it is ASCII.
std::string text_literal(smt::Term literal, std::string_view type);

/// The operator for `<` or `<=`, once its operands are exchanged or the whole is negated.
std::string order_relation(bool strict, bool mirrored, bool negated);

}  // namespace proust::synth
