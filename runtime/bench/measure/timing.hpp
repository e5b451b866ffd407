#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "bench/measure/contender.hpp"
#include "proust/conformance/timing.hpp"

namespace proust::bench {

struct Method {
  std::size_t warmups = 1;
  std::size_t runs = 5;
  bool pin = true;
};

struct Summary {
  double mean;
  double deviation;  // of the sample
  double median;
};

Summary summarize(const std::vector<double>& samples);

using conformance::Timer;
using conformance::Timing;

// Its threads are pinned if there are enough CPUs.
Timer timer_for(std::size_t threads, const Method& method);

struct Result {
  std::string impl;
  Workload workload;
  bool oversubscribed = false;
  Timing timing{};
};

// Times each implementation on the same operations. Throws if one loses an update.
std::vector<Result> measure(const Implementations& implementations, const Workload& workload,
                            const Method& method);

}  // namespace proust::bench
