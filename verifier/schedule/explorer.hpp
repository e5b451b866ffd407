#pragma once

#include "verifier/schedule/schedule.hpp"
#include "verifier/schedule/state_graph.hpp"

namespace proust::verify {

struct SearchBounds {
  std::size_t length = 0;  ///< Calls in a schedule.
  std::size_t choice = 0;  ///< How many of the graph's calls, from the first, it may use.
};

/// Tries every schedule within `bounds` from the state `start`, until `deadline`.
///
/// Only schedules in which no two live transactions conflict are tried, so every lock policy admits them.
/// Lazy transactions all begin at `start` and commit in turn; an eager one commits after its last call.
std::optional<Schedule> explore(StateGraph& graph, Strategy strategy, std::size_t start, SearchBounds bounds,
                                Deadline deadline);

}  // namespace proust::verify
