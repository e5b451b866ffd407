#pragma once

#include <optional>

#include "synth/search/cost.hpp"
#include "synth/search/sat.hpp"
#include "verifier/base/deadline.hpp"

namespace proust::synth {

/// A table pays `cost` if `when` holds of its rows.
struct Penalty {
  Literal when;
  Cost cost;
  std::optional<std::size_t> collision_in{};  ///< The region, if the cost falls as that region grows.
};

struct Minimum {
  /// The choices' values in the cheapest solution; nothing if none costs less than the bound.
  std::optional<std::vector<bool>> chosen{};
  bool exact = true;  ///< No solution has fewer false conflicts by more than 1 part in 200.
  std::size_t effort = 0;
};

/// Lexicographic weighted MaxSAT by unsatisfiable cores (the OLL algorithm). The rising lower bound soon ends
/// a hopeless layout. After about `effort` steps it settles for a good solution. Throws SolverTimeout.
Minimum minimize(const Formula& formula, const Literals& choices, const std::vector<Penalty>& penalties,
                 Cost bound, std::size_t effort, Deadline deadline);

}  // namespace proust::synth
