#pragma once

#include <functional>

#include "synth/search/encoding.hpp"

namespace proust::synth {

/// How a search tells of itself. Both are optional.
struct Narrator {
  std::function<void(const std::string&)> story;     ///< One line for each step.
  std::function<void(const std::string&)> progress;  ///< Each line replaces the last.
};

struct SearchResult {
  enum class Quality {
    optimal,     ///< No table in any of `layouts` is cheaper.
    best_found,  ///< Some layout was too hard to finish, or the verifier left some table undecided.
    timed_out,
  };

  std::optional<Design> best;  ///< Verified. Nothing only if the search ended early.
  Quality quality = Quality::optimal;
  std::vector<Layout> layouts;  ///< Those that were searched.
  std::size_t rounds = 0;
  std::size_t counterexamples = 0;
};

/// Counterexample-guided search for the cheapest sound table.
SearchResult search(const verify::Model& model, const Space& space, const Demand& demand,
                    verify::Guarantee guarantee, smt::Pool& pool, const Narrator& narrator,
                    Deadline deadline);

std::vector<Row> rows_of(const verify::Model& model, const Space& space, const Design& design);

}  // namespace proust::synth
