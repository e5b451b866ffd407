// Experiments on the real runtime with logical threads, for more cores than the machine has. Their code is an
// instrumented build, so only plain data crosses this header.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "bench/measure/contender.hpp"

namespace proust::bench {

struct SimulatedTable {
  std::size_t locations;
  Implementation map;  // named synthesized, hand-written or single-lock
};

std::vector<SimulatedTable> simulated_tables();

// Each default object, and its rivals.
Implementations simulated_objects();

struct Simulation {
  double ticks;  // until the last thread ends
  double transfers;
  double abort_rate;
};

// Objects that are made from now on divide what is hot as they would on this many cores.
void divide_among(std::size_t cores);

// Each core has a clock, which bench/caches advances, and the one that is furthest behind runs next.
Simulation run_on_cores(std::size_t cores, const std::function<void(std::size_t)>& body);

std::string simulation_notice();

// Runs the workload once the object has settled.
Simulation simulate_threads(const Implementation& object, Workload workload);

// The share of pairs of calls that commute and yet abort one another. The calls are those that proust-synth
// assumes by default: get, contains, put, remove and size alike, on 1,024 keys with random hashes, from an
// empty map.
double measure_false_conflicts(const Implementation& map, std::size_t pairs);

}  // namespace proust::bench
