// Experiments on the real runtime with logical threads, for more cores than the machine has. Their code is an
// instrumented build, so only plain data crosses this header.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "bench/measure/contender.hpp"

namespace proust::bench {

struct SimulatedTable {
  std::size_t locations;
  Implementation map;  // named synthesized, hand-written or single-lock
};

std::vector<SimulatedTable> simulated_tables();

// The default counter and queue, each followed by a rival that ignores meaning.
Implementations simulated_objects();

struct Simulation {
  double abort_rate;   // aborts per attempt
  double parallelism;  // the ticks that one thread needs for all the work, over the ticks that they need
                       // together
};

// Runs the workload in lockstep: in each tick, each thread makes one shared access.
Simulation simulate_threads(const Implementation& object, const Workload& workload);

// The share of pairs of calls that commute and yet abort one another. The calls are those that proust-synth
// assumes by default: get, contains, put, remove and size alike, on 1,024 keys with random hashes, from an
// empty map.
double measure_false_conflicts(const Implementation& map, std::size_t pairs);

}  // namespace proust::bench
