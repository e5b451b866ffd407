#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <tuple>

namespace proust::synth {

/// What a table costs. Each part counts only between tables that tie on those before it.
struct Cost {
  static constexpr double per_location = 1e3;

  std::int64_t false_conflicts = 0;  ///< The rate, in units of Demand::grain.
  std::int64_t locations = 0;        ///< Touched by an average call, times `per_location`.
  std::int64_t size = 0;             ///< For rows, and the literals in their guards.

  static constexpr std::array parts{&Cost::false_conflicts, &Cost::locations, &Cost::size};

  friend bool operator==(const Cost&, const Cost&) = default;
  friend std::strong_ordering operator<=>(const Cost& a, const Cost& b) {
    return std::tie(a.false_conflicts, a.locations, a.size) <=>
           std::tie(b.false_conflicts, b.locations, b.size);
  }
  friend Cost operator+(const Cost& a, const Cost& b) {
    return {a.false_conflicts + b.false_conflicts, a.locations + b.locations, a.size + b.size};
  }
};

}  // namespace proust::synth
