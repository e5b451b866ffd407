#pragma once

#include <cstddef>
#include <cstdint>

#include "testing/subjects/subject.hpp"

namespace proust::bench {

struct ValidateOptions {
  double seconds = 10;
  std::size_t threads = 4;
  std::uint64_t seed = 1;
};

// Returns the exit status: 0 if every history of `variants` is opaque, 1 for a violation, and 3 if the run
// proves nothing, because an unsound control went uncaught or a variant had no history that could be decided.
int validate(const ValidateOptions& options, const testing::Variants& variants);

}  // namespace proust::bench
