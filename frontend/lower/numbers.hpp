#pragma once

#include "frontend/graph/graph.hpp"

namespace proust::frontend {

/// C++'s integers as SMT-LIB's. Unsigned results and conversions wrap. A signed result is exact. That it fits
/// its type is noted beside the graph's branches, since as one of them it would make all additions conflict.
class Numbers {
 public:
  /// If `strict`, every signed result that does not fit is undefined at once.
  Numbers(Builder& builder, bool strict) : builder_(builder), symbols_(builder.symbols), strict_(strict) {}

  Term convert(Term value, const Type& from, const Type& to);
  /// Any binary operator on operands that have been converted to `type`. A shift's count has any type.
  Term apply(const std::string& op, Term a, Term b, const Type& type);
  Term negate(Term a, const Type& type) { return result(make(Op::Neg, {a}), type); }
  Term complement(Term a, const Type& type);
  /// A comparison of numbers of any two types, with the usual conversions.
  Term compare(const std::string& op, Term a, const Type& of_a, Term b, const Type& of_b);

 private:
  Term power(std::size_t exponent) { return symbols_.number(Integer::power_of_two(exponent)); }
  Term wrap(Term value, const Type& type);
  void expect_fit(Term fits);
  Term result(Term exact, const Type& type);
  Term multiply(Term a, Term b, const Type& type);
  Term divide(Op op, Term a, Term b, const Type& type);
  Term shift(bool left, Term a, Term count, const Type& type);
  Term common_bits(Term a, Term b, const Type& type);

  Builder& builder_;
  Symbols& symbols_;
  bool strict_;
};

}  // namespace proust::frontend
