#pragma once

#include "verifier/check/footprint.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::verify {

enum class Guarantee { transactional, pairwise };
enum class Clause { same_state, sequential, stable };
inline constexpr std::array all_guarantees{Guarantee::transactional, Guarantee::pairwise};
inline constexpr std::array all_clauses{Clause::same_state, Clause::sequential, Clause::stable};

constexpr std::string_view to_string(Guarantee guarantee) {
  return guarantee == Guarantee::pairwise ? "pairwise" : "transactional";
}
constexpr std::string_view to_string(Clause clause) {
  return clause == Clause::same_state ? "same-state" : clause == Clause::sequential ? "sequential" : "stable";
}
constexpr bool includes(Guarantee guarantee, Clause clause) {
  return guarantee == Guarantee::transactional || clause != Clause::stable;
}

/// Two symbolic calls, `first` and `second`, run in both orders from one symbolic state.
struct Pair {
  /// One order of the two calls.
  struct Order {
    Terms middle;  ///< The state between them.
    Terms end;
    Terms first_results;
    Terms second_results;
  };

  Pair(const Model& of, std::size_t first_method, std::size_t second_method);

  /// The state is valid and both orders run.
  [[nodiscard]] Term runs() const { return first_runs && others_run; }
  /// Satisfiable exactly if `table` breaks `clause` for this pair.
  [[nodiscard]] Term violation(const Table& table, Clause clause) const;
  /// The state and the arguments.
  [[nodiscard]] Terms inputs() const;

  [[nodiscard]] Footprint first_footprint(const Table& table) const;
  [[nodiscard]] Footprint second_footprint(const Table& table) const;
  [[nodiscard]] Footprint second_footprint_after_first(const Table& table) const;

  const Model& model;
  std::size_t first;
  std::size_t second;
  Terms state;
  Terms first_args;
  Terms second_args;
  Order forward;     ///< `first`, then `second`.
  Order backward;    ///< `second`, then `first`.
  Term first_runs;   ///< The state is valid, and `first` leads to `forward.middle`.
  Term second_runs;  ///< Both from `state` and from `forward.middle`.
  Term others_run;   ///< That, and `first` after `second`.
  Term commute;      ///< Both orders give the same results and the same state.
};

}  // namespace proust::verify
