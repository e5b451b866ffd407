#include "verifier/base/rational.hpp"

#include <algorithm>

namespace proust {

Rational::Rational(const Integer& numerator, const Integer& denominator)
    : numerator_(numerator), denominator_(denominator) {
  if (denominator == 1) return;
  const Integer common = gcd(numerator, denominator) * (denominator < 0 ? -1 : 1);
  numerator_ = numerator / common;
  denominator_ = denominator / common;
}

Rational Rational::parse(std::string_view digits) {
  const std::size_t point = std::min(digits.find('.'), digits.size());
  const std::string fraction(digits.substr(std::min(point + 1, digits.size())));
  return {Integer::parse(std::string(digits.substr(0, point)) + fraction),
          Integer::parse("1" + std::string(fraction.size(), '0'))};
}

std::string Rational::to_string() const {
  return numerator_.to_string() + (denominator_ == 1 ? "" : "/" + denominator_.to_string());
}

Rational operator+(const Rational& a, const Rational& b) {
  return {a.numerator_ * b.denominator_ + b.numerator_ * a.denominator_, a.denominator_ * b.denominator_};
}

Rational operator*(const Rational& a, const Rational& b) {
  return {a.numerator_ * b.numerator_, a.denominator_ * b.denominator_};
}

Rational operator/(const Rational& a, const Rational& b) {
  return {a.numerator_ * b.denominator_, a.denominator_ * b.numerator_};
}

}  // namespace proust
