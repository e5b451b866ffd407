#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace proust::bench {

struct ScalingOptions {
  std::vector<std::string> objects;  // empty for all
  std::size_t largest = 1'000'000;
  unsigned runs = 3;
};

// Prints how the cost of one transaction grows with its length. Returns 1 if some step is too steep.
int scaling(const ScalingOptions& options);

}  // namespace proust::bench
