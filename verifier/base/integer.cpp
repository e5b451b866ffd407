#include "verifier/base/integer.hpp"

#include <gmpxx.h>

namespace proust {

struct Integer::Big {
  mpz_class value;

  static mpz_class of(const Integer& number) {
    return number.big_ ? number.big_->value : mpz_class(static_cast<long>(number.small_));
  }
  static Integer wrap(const mpz_class& value) {
    Integer result(value.get_si());
    if (!value.fits_slong_p()) result.big_ = std::make_shared<const Big>(Big{value});
    return result;
  }
};

Integer Integer::from_size(std::size_t value) { return Big::wrap(mpz_class(value)); }
Integer Integer::parse(std::string_view digits, int base) {
  return Big::wrap(mpz_class(std::string(digits), base));
}
Integer Integer::power_of_two(std::size_t exponent) {
  return exponent < 63 ? Integer(std::int64_t{1} << exponent) : Big::wrap(mpz_class(1) << exponent);
}

double Integer::to_double() const { return big_ ? big_->value.get_d() : static_cast<double>(small_); }
std::string Integer::to_string(int base) const { return Big::of(*this).get_str(base); }
std::size_t Integer::bit_length() const { return mpz_sizeinbase(Big::of(*this).get_mpz_t(), 2); }

std::strong_ordering Integer::compare_big(const Integer& a, const Integer& b) {
  return cmp(Big::of(a), Big::of(b)) <=> 0;
}

Integer operator+(const Integer& a, const Integer& b) {
  std::int64_t sum = 0;
  if (!a.big_ && !b.big_ && !__builtin_add_overflow(a.small_, b.small_, &sum)) return sum;
  return Integer::Big::wrap(Integer::Big::of(a) + Integer::Big::of(b));
}

Integer operator-(const Integer& a, const Integer& b) {
  std::int64_t difference = 0;
  if (!a.big_ && !b.big_ && !__builtin_sub_overflow(a.small_, b.small_, &difference)) return difference;
  return Integer::Big::wrap(Integer::Big::of(a) - Integer::Big::of(b));
}

Integer operator*(const Integer& a, const Integer& b) {
  std::int64_t product = 0;
  if (!a.big_ && !b.big_ && !__builtin_mul_overflow(a.small_, b.small_, &product)) return product;
  return Integer::Big::wrap(Integer::Big::of(a) * Integer::Big::of(b));
}

Integer operator%(const Integer& a, const Integer& b) {
  if (!a.big_ && !b.big_ && b.small_ > 0) {
    const std::int64_t remainder = a.small_ % b.small_;
    return remainder < 0 ? remainder + b.small_ : remainder;
  }
  mpz_class remainder;
  mpz_mod(remainder.get_mpz_t(), Integer::Big::of(a).get_mpz_t(), Integer::Big::of(b).get_mpz_t());
  return Integer::Big::wrap(remainder);
}

Integer operator/(const Integer& a, const Integer& b) {
  const Integer multiple = a - a % b;
  if (!multiple.big_ && !b.big_ && b.small_ > 0) return multiple.small_ / b.small_;
  return Integer::Big::wrap(Integer::Big::of(multiple) / Integer::Big::of(b));
}

Integer gcd(const Integer& a, const Integer& b) {
  return Integer::Big::wrap(gcd(Integer::Big::of(a), Integer::Big::of(b)));
}

Integer operator&(const Integer& a, const Integer& b) {
  if (!a.big_ && !b.big_) return a.small_ & b.small_;
  return Integer::Big::wrap(Integer::Big::of(a) & Integer::Big::of(b));
}

}  // namespace proust
