#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "testing/history/specification.hpp"

namespace proust::testing {

enum class Verdict { opaque, violation, undecided };

struct Judgement {
  Verdict verdict;
  std::string explanation{};  // empty if opaque
};

// Searches for one serial order in which
//   - each committed transaction runs at one moment of its lifetime, and during its commit if it changes
//   anything;
//   - each prefix of each attempt, aborted or not, runs without effect at a moment before that prefix ended.
// That implies opacity of the history and of all its prefixes. `budget` bounds the states searched.
Judgement check_opacity(const History& history, const std::vector<Specification>& objects,
                        std::size_t budget = 2'000'000);

}  // namespace proust::testing
