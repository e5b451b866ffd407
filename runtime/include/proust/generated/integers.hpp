// SMT-LIB's integers and bit-vectors, for the code that proust-synth makes of a model. Every operator is
// total, and gives the exact value or throws std::overflow_error.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <type_traits>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::generated {

// The type of intermediate values. They stay within 2^126, so that a quotient or a negation always fits.
__extension__ using Int = __int128;
__extension__ using WideWord = unsigned __int128;

[[noreturn, gnu::noinline, gnu::cold]] inline void does_not_fit() {
  throw std::overflow_error("proust: a value of the model does not fit its C++ type");
}

constexpr Int wide(Int x) { return x; }

constexpr std::int64_t fit(Int x) {
  if (x != static_cast<std::int64_t>(x)) does_not_fit();
  return static_cast<std::int64_t>(x);
}

// As an Int of an object, which holds either an int64_t or, with 128 bits, also a uint64_t.
template <class Number>
constexpr Number fit_as(Int x) {
  if constexpr (std::is_same_v<Number, Int>) {
    if (x < std::numeric_limits<std::int64_t>::min() || x > std::numeric_limits<std::uint64_t>::max())
      does_not_fit();
    return x;
  } else {
    return fit(x);
  }
}

// A value for a cell that the model gives a type of its own.
template <class T>
constexpr T checked(bool fits, T value) {
  if (!fits) does_not_fit();
  return value;
}

// These are for where the generator cannot bound the result.
constexpr Int within_bounds(Int x, bool wrapped) {
  if (wrapped || x > Int{1} << 126 || x < -(Int{1} << 126)) does_not_fit();
  return x;
}
constexpr Int sum(Int a, Int b) {
  const bool wrapped = __builtin_add_overflow(a, b, &a);
  return within_bounds(a, wrapped);
}
constexpr Int difference(Int a, Int b) { return sum(a, -b); }
constexpr Int magnitude(Int x) { return x < 0 ? -x : x; }
constexpr Int product(Int a, Int b) {
  return within_bounds(b != 0 && magnitude(a) > (Int{1} << 126) / magnitude(b) ? Int{3} << 125 : a * b,
                       false);
}

// Euclidean, so never negative. For a positive `m`.
template <class Integer>
constexpr std::int64_t mod(Integer x, std::int64_t m) {
  const auto rest = static_cast<std::int64_t>(x % static_cast<std::common_type_t<Integer, std::int64_t>>(m));
  return rest < 0 ? rest + m : rest;
}
constexpr Int floor_div(Int x, std::int64_t m) { return (x - mod(x, m)) / m; }

// SMT-LIB leaves division by zero open, and a proof holds for any choice. Zero is the verifier's choice too.
constexpr Int remainder(Int x, Int m) { return m == 0 ? 0 : x % m < 0 ? x % m + magnitude(m) : x % m; }
constexpr Int quotient(Int x, Int m) { return m == 0 ? 0 : (x - remainder(x, m)) / m; }

template <class Integer>
constexpr std::uint64_t bits(Integer x, int width) {
  return static_cast<std::uint64_t>(x) & (~std::uint64_t{0} >> (64 - width));
}
constexpr std::uint64_t shift_left(std::uint64_t x, std::uint64_t n) { return n < 64 ? x << n : 0; }
constexpr std::uint64_t shift_right(std::uint64_t x, std::uint64_t n) { return n < 64 ? x >> n : 0; }

// A bit-vector is a word that is zero above its width. The operators have their SMT-LIB names.
template <unsigned width>
struct Bits {
  using Word = std::conditional_t<(width <= 64), std::uint64_t, WideWord>;
  static constexpr Word all = ~Word{0} >> (8 * sizeof(Word) - width);
  static constexpr Word sign = Word{1} << (width - 1);

  static constexpr void expect(Word a) {
    if ((a & ~all) != 0) does_not_fit();
  }
  template <class Integer>
  static constexpr Word of(Integer x) {
    return static_cast<Word>(x) & all;
  }
  static constexpr Int signed_value(Word a) {
    return a < sign ? static_cast<Int>(a) : ~static_cast<Int>(bvnot(a));
  }
  static constexpr Word negated_if(bool negative, Word a) { return negative ? bvneg(a) : a; }
  static constexpr Word size(Word a) { return negated_if(a >= sign, a); }

  static constexpr Word bvnot(Word a) { return ~a & all; }
  static constexpr Word bvneg(Word a) { return (0 - a) & all; }
  static constexpr Word bvand(Word a, Word b) { return a & b; }
  static constexpr Word bvor(Word a, Word b) { return a | b; }
  static constexpr Word bvxor(Word a, Word b) { return a ^ b; }
  static constexpr Word bvadd(Word a, Word b) { return (a + b) & all; }
  static constexpr Word bvsub(Word a, Word b) { return (a - b) & all; }
  static constexpr Word bvmul(Word a, Word b) { return (a * b) & all; }
  static constexpr Word bvudiv(Word a, Word b) { return b == 0 ? all : a / b; }
  static constexpr Word bvurem(Word a, Word b) { return b == 0 ? a : a % b; }
  static constexpr Word bvsdiv(Word a, Word b) {
    return negated_if((a ^ b) >= sign, bvudiv(size(a), size(b)));
  }
  static constexpr Word bvsrem(Word a, Word b) { return negated_if(a >= sign, bvurem(size(a), size(b))); }
  static constexpr Word bvsmod(Word a, Word b) {
    const Word rest = bvsrem(a, b);
    return rest != 0 && (a ^ b) >= sign ? bvadd(rest, b) : rest;
  }
  static constexpr Word bvshl(Word a, Word b) { return b < width ? (a << b) & all : 0; }
  static constexpr Word bvlshr(Word a, Word b) { return b < width ? a >> b : 0; }
  static constexpr Word bvashr(Word a, Word b) { return of(signed_value(a) >> (b < width ? b : width - 1)); }
  static constexpr bool bvult(Word a, Word b) { return a < b; }
  static constexpr bool bvule(Word a, Word b) { return a <= b; }
  static constexpr bool bvslt(Word a, Word b) { return signed_value(a) < signed_value(b); }
  static constexpr bool bvsle(Word a, Word b) { return signed_value(a) <= signed_value(b); }
};

}  // namespace proust::PROUST_BUILD::generated
