#pragma once

#include <functional>
#include <set>

#include "synth/search/encoding.hpp"

namespace proust::synth {

/// How a search tells of itself. Both are optional.
struct Narrator {
  std::function<void(const std::string&)> story;     ///< One line for each step.
  std::function<void(const std::string&)> progress;  ///< Each line replaces the last.

  void tell(const std::string& line) const {
    if (story) story(line);
  }
};

struct SearchResult {
  std::optional<Design> best;  ///< Verified. Nothing only if the search ended early.
  /// What may have kept a cheaper table from being found. With none, there is no such table in `layouts`.
  std::set<std::string> limits;
  std::vector<Layout> layouts;  ///< Those that were searched.
  std::size_t rounds = 0;
  std::size_t counterexamples = 0;
  std::size_t effort = 0;  ///< That was spent.
};

/// What a search is given.
struct Problem {
  const verify::Model& model;
  const Space& space;
  const Demand& demand;
  Critic& critic;
  Design seed;                 ///< A table to improve on, which is likely to be sound.
  std::vector<Lesson> trials;  ///< Lessons to try on a table before the critic is asked.
  /// No further layout is begun once this is spent. It counts steps and queries, so
  /// every machine stops at the same table.
  std::size_t effort = 0;
};

/// Counterexample-guided search for the cheapest sound table.
SearchResult search(const Problem& problem, const Narrator& narrator, Deadline deadline);

/// For a layout that begins at location `first`.
std::vector<Row> rows_of(const Space& space, const Design& design, std::int64_t first = 0);

}  // namespace proust::synth
