#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "bench/measure/workload.hpp"

namespace proust::bench {

struct SimulateOptions {
  Workload workload{.ops_per_txn = 4, .keys = 16384};
  std::vector<std::string> objects{"map", "pqueue", "counter"};
  std::vector<std::size_t> threads{2, 4, 8, 16, 32, 64, 128, 256};
  std::vector<std::size_t> locations;  // empty: all that there are tables for
  std::size_t transactions = 50;       // for each thread
  std::size_t pairs = 400'000;
  std::string synthesizer;  // empty: the proust-synth beside this program, if there is one
  bool json = false;
};

// Throws std::invalid_argument for bad options.
void simulate(const SimulateOptions& options);

}  // namespace proust::bench
