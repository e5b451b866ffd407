#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace proust {

/// An integer of any size. Values that fit 64 bits need no allocation; the rest go to GMP.
class Integer {
 public:
  Integer(std::int64_t value = 0) : small_(value) {}
  static Integer from_size(std::size_t value);
  /// `digits` must be valid in `base`, with an optional leading minus.
  static Integer parse(std::string_view digits, int base = 10);
  static Integer power_of_two(std::size_t exponent);

  [[nodiscard]] std::optional<std::int64_t> to_int64() const {
    return big_ ? std::nullopt : std::optional(small_);
  }
  [[nodiscard]] double to_double() const;
  [[nodiscard]] std::string to_string(int base = 10) const;
  [[nodiscard]] std::size_t bit_length() const;
  [[nodiscard]] std::size_t hash() const { return static_cast<std::size_t>(small_); }
  [[nodiscard]] Integer abs() const { return *this < 0 ? -*this : *this; }

  Integer operator-() const { return Integer() - *this; }
  friend Integer operator+(const Integer& a, const Integer& b);
  friend Integer operator-(const Integer& a, const Integer& b);
  friend Integer operator*(const Integer& a, const Integer& b);
  /// Euclidean, as in SMT-LIB: the remainder is never negative. The divisor must not be zero.
  friend Integer operator/(const Integer& a, const Integer& b);
  friend Integer operator%(const Integer& a, const Integer& b);
  friend Integer gcd(const Integer& a, const Integer& b);
  friend Integer operator&(const Integer& a, const Integer& b);
  friend Integer operator|(const Integer& a, const Integer& b) { return a + b - (a & b); }
  friend Integer operator^(const Integer& a, const Integer& b) { return (a | b) - (a & b); }

  friend std::strong_ordering operator<=>(const Integer& a, const Integer& b) {
    return a.big_ || b.big_ ? compare_big(a, b) : a.small_ <=> b.small_;
  }
  friend bool operator==(const Integer& a, const Integer& b) { return std::is_eq(a <=> b); }

 private:
  struct Big;
  static std::strong_ordering compare_big(const Integer& a, const Integer& b);

  std::int64_t small_;  // The value, or a digest of it when `big_` is set.
  std::shared_ptr<const Big> big_;
};

}  // namespace proust
