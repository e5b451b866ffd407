#pragma once

#include "verifier/base/integer.hpp"

namespace proust {

/// An exact fraction, in lowest terms and with a positive denominator.
class Rational {
 public:
  /// `denominator` must not be zero.
  Rational(const Integer& numerator = 0, const Integer& denominator = 1);
  /// `digits` are decimal, with at most one point.
  static Rational parse(std::string_view digits);

  [[nodiscard]] const Integer& numerator() const { return numerator_; }
  [[nodiscard]] const Integer& denominator() const { return denominator_; }
  [[nodiscard]] Integer floor() const { return numerator_ / denominator_; }
  /// Such as "-3" or "1/2".
  [[nodiscard]] std::string to_string() const;

  Rational operator-() const { return {-numerator_, denominator_}; }
  friend Rational operator+(const Rational& a, const Rational& b);
  friend Rational operator-(const Rational& a, const Rational& b) { return a + -b; }
  friend Rational operator*(const Rational& a, const Rational& b);
  /// The divisor must not be zero.
  friend Rational operator/(const Rational& a, const Rational& b);
  friend std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
    return a.numerator_ * b.denominator_ <=> b.numerator_ * a.denominator_;
  }
  friend bool operator==(const Rational&, const Rational&) = default;

 private:
  Integer numerator_;
  Integer denominator_;
};

}  // namespace proust
