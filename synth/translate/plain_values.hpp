#pragma once

#include <stdexcept>

#include "verifier/smt/eval/value.hpp"

// The values that generated code computes with: Bool, Int, String, bit-vectors of up to 64 bits, declared
// sorts, and datatypes of these that are not recursive.
namespace proust::synth {

/// A term has no exact C++ form. The message says which part, and why.
class NotComputable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The start of `term` in SMT-LIB, for a message.
std::string excerpt(smt::Term term);

bool is_recursive(smt::Sort sort);

/// Throws NotComputable unless `term` has one of those sorts.
void expect_value(smt::Term term);

/// An element of a declared sort becomes a variable for which `is_element` holds, named by its number.
/// Null for an array that no term can spell.
smt::Term term_of(const smt::Value& value);
bool is_element(smt::Term term);
inline smt::Term zero_of(smt::Sort sort) { return term_of(smt::Value::zero(sort)); }

/// Terms that have no fields, and are all equal exactly for equal values of `term`.
smt::Terms scalars_of(smt::Term term);

}  // namespace proust::synth
