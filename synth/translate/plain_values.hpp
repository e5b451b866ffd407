#pragma once

#include <span>
#include <stdexcept>

#include "verifier/smt/eval/value.hpp"

// The values that generated code computes with: Bool, Int, String, bit-vectors of up to 64 bits, declared
// sorts, and sequences and datatypes of these that are not recursive.
namespace proust::synth {

/// A term has no exact C++ form. The message says which part and why, and then how else to write it.
class NotComputable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline bool fits_int64(const Integer& number) { return number.abs().to_int64().has_value(); }

/// The start of `term` in SMT-LIB, for a message.
std::string excerpt(smt::Term term);

/// Throws NotComputable unless `term` has one of those sorts.
void expect_value(smt::Term term);
/// The same for a key, which cannot hold a sequence.
void expect_key(smt::Term term);

/// Whether `sort` is of this kind, or has one inside.
bool has_kind(smt::Sort sort, smt::SortKind kind);

/// An element of a declared sort becomes a variable for which `is_element` holds, named by its number.
/// Null for an array that no term can spell.
smt::Term term_of(const smt::Value& value);
bool is_element(smt::Term term);
inline smt::Term zero_of(smt::Sort sort) { return term_of(smt::Value::zero(sort)); }

/// Terms that have no fields, and are all equal exactly for equal values of `term`.
smt::Terms scalars_of(smt::Term term);
/// The value of `sort` that has the first of these scalars, which it takes.
smt::Term from_scalars(smt::Sort sort, std::span<const smt::Term>& scalars);

}  // namespace proust::synth
