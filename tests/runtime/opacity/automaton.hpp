// Random small objects, each with a random table that meets a guarantee.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "testing/subjects/experiment.hpp"

namespace proust::testing {

enum class Guarantee { pairwise, transactional };

struct Automaton {
  static constexpr std::size_t states = 8;
  static constexpr std::size_t locations = 4;
  using Footprint = std::array<detail::Sides, locations>;

  // What one method does in one state.
  struct Move {
    std::size_t next = 0;
    Value result = nothing;
    Footprint footprint{};
  };
  using Method = std::array<Move, states>;

  static Automaton random(Random& random, Guarantee guarantee);

  // Whether each call's result and final state determine the state before it.
  [[nodiscard]] bool invertible() const;
  [[nodiscard]] bool read_only_unless_modifying(std::size_t method) const;

  std::vector<Method> methods;
  std::size_t initial = 0;
};

// Adds a random automaton to the experiment, under a random policy and a random strategy that suits it.
void add_random_object(Experiment& experiment, Random& random, Guarantee guarantee);

}  // namespace proust::testing
