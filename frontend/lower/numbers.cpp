#include "frontend/lower/numbers.hpp"

#include <algorithm>

namespace proust::frontend {
namespace {

Term quotient(Term a, Term b) { return make(Op::Div, {a, b}); }
Term remainder(Term a, Term b) { return make(Op::Mod, {a, b}); }

}  // namespace

// With `mod`, additions commute on every Int, and not only on those that the type can hold.
Term Numbers::wrap(Term value, const Type& type) {
  const Range range = range_of(type);
  if (range.holds(symbols_.range(value))) return value;
  return remainder(value - range.low, power(type.bits)) + range.low;
}

void Numbers::expect_fit(Term fits) {
  strict_ ? builder_.expect(fits, "signed overflow") : builder_.append({.fits = fits});
}

Term Numbers::result(Term exact, const Type& type) {
  if (!type.is_signed) return wrap(exact, type);
  const Range range = range_of(type);
  if (!range.holds(symbols_.range(exact))) expect_fit(between(range.low, exact, range.high));
  return exact;
}

Term Numbers::convert(Term value, const Type& from, const Type& to) {
  const Term zero = symbols_.number(0);
  if (from.kind == Kind::boolean) return to.kind == Kind::boolean ? value : ite(value, zero + 1, zero);
  if (to.kind == Kind::boolean) return !eq(value, zero);
  const Range range = range_of(to);
  if (range.holds(range_of(from)) || range.holds(symbols_.range(value))) return value;
  if (from.bits > to.bits) return wrap(value, to);
  // Only the sign changes, so the usual case is the value itself.
  if (from.is_signed) return ite(lt(value, zero), value + power(to.bits), value);
  return ite(lt(zero + range.high, value), value - power(to.bits), value);
}

Term Numbers::complement(Term a, const Type& type) {
  return symbols_.number(type.is_signed ? -1 : range_of(type).high) - a;
}

// Generated code computes up to 2^126, which a product of two 64-bit words can pass.
Term Numbers::multiply(Term a, Term b, const Type& type) {
  constexpr std::size_t half = 32;
  if (type.is_signed || symbols_.range(a * b).high.bit_length() < 126) return result(a * b, type);
  if (symbols_.constant(a)) std::swap(a, b);
  return wrap(
      a * remainder(b, power(half)) + remainder(a * quotient(b, power(half)), power(half)) * power(half),
      type);
}

// C++ rounds towards zero, and SMT-LIB keeps the remainder from being negative.
Term Numbers::divide(Op op, Term a, Term b, const Type& type) {
  const Term zero = symbols_.number(0);
  builder_.expect(!eq(b, zero), "division by zero");
  if (type.is_signed) expect_fit(!(eq(a, zero + range_of(type).low) && eq(b, zero - 1)));
  if (symbols_.range(a).low >= 0) return make(op, {a, b});
  return ite(lt(a, zero), make(Op::Neg, {make(op, {make(Op::Neg, {a}), b})}), make(op, {a, b}));
}

Term Numbers::shift(bool left, Term a, Term count, const Type& type) {
  builder_.expect(between(0, count, type.bits - 1), "a shift by a negative count, or by the width or more");
  const auto by = [&](std::size_t bits) {
    if (!left) return quotient(a, power(bits));
    if (range_of(type).holds(symbols_.range(a * power(bits)))) return a * power(bits);
    return wrap(remainder(a, power(type.bits - bits)) * power(bits), type);
  };
  Term shifted = a;
  const Range counts = symbols_.range(count);
  for (std::size_t bits = 1; bits < type.bits; ++bits) {
    const Integer each = Integer::from_size(bits);
    if (counts.holds({each, each})) shifted = ite(eq(count, symbols_.number(each)), by(bits), shifted);
  }
  return shifted;
}

// Solvers are slow on a mix of Int and bit-vectors, so those are the last resort.
Term Numbers::common_bits(Term a, Term b, const Type& type) {
  if (symbols_.constant(a)) std::swap(a, b);
  const Term zero = symbols_.number(0);
  if (const std::optional<Integer> mask = symbols_.constant(b)) {
    const auto has = [&](std::size_t bit) {
      return bit < type.bits && *mask / Integer::power_of_two(bit) % 2 == 1;
    };
    Term sum = zero;
    for (std::size_t low = 0, high = 0; low < type.bits; low = ++high) {
      while (has(high)) ++high;
      if (high == low) continue;
      // A run that reaches the top takes the sign with it.
      const Term upper = quotient(a, power(low));
      sum = sum + (high == type.bits ? upper : remainder(upper, power(high - low))) * power(low);
    }
    return sum;
  }
  if (Range{0, 1}.holds(symbols_.range(a))) std::swap(a, b);
  if (Range{0, 1}.holds(symbols_.range(b))) return ite(eq(b, zero), zero, remainder(a, power(1)));
  return wrap(
      make(Op::BvToInt, {make(Op::BvAnd, {int_to_bitvec(a, type.bits), int_to_bitvec(b, type.bits)})}), type);
}

Term Numbers::apply(const std::string& op, Term a, Term b, const Type& type) {
  if (op == "==") return eq(a, b);
  if (op == "!=") return !eq(a, b);
  if (op == "<") return lt(a, b);
  if (op == ">") return lt(b, a);
  if (op == "<=") return !lt(b, a);
  if (op == ">=") return !lt(a, b);
  if (op == "+") return result(a + b, type);
  if (op == "-") return result(a - b, type);
  if (op == "*") return multiply(a, b, type);
  if (op == "/" || op == "%") return divide(op == "/" ? Op::Div : Op::Mod, a, b, type);
  if (op == "<<" || op == ">>") return shift(op == "<<", a, b, type);
  const Term both = common_bits(a, b, type);
  return builder_.hold(op == "&" ? both : op == "|" ? a + b - both : a + b - both - both, type, "bits");
}

Term Numbers::compare(const std::string& op, Term a, const Type& of_a, Term b, const Type& of_b) {
  if (of_a.kind == Kind::boolean && of_b.kind == Kind::boolean) return op == "==" ? eq(a, b) : !a && b;
  constexpr unsigned int_bits = 32;
  Type common{.kind = Kind::integer, .bits = std::max({of_a.bits, of_b.bits, int_bits})};
  common.is_signed =
      (of_a.is_signed || of_a.bits < common.bits) && (of_b.is_signed || of_b.bits < common.bits);
  return apply(op, convert(a, of_a, common), convert(b, of_b, common), common);
}

}  // namespace proust::frontend
