#include "bench/measure/timing.hpp"

#include <atomic>
#include <cmath>
#include <memory>
#include <numeric>
#include <stdexcept>

#include "bench/measure/machine.hpp"

namespace proust::bench {

Timer timer_for(std::size_t threads, const Method& method) {
  return {threads, method.warmups, method.runs,
          method.pin && threads <= usable_cpus() ? pin_to_cpu : nullptr};
}

Summary summarize(const std::vector<double>& samples) {
  const std::size_t n = samples.size();
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(n);
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  return {mean, n > 1 ? std::sqrt(squares / static_cast<double>(n - 1)) : 0, conformance::median(samples)};
}

std::vector<Result> measure(const Implementations& implementations, const Workload& workload,
                            const Method& method) {
  const std::vector<Operation> initial = initial_operations(workload);
  const auto streams = draw_operations(workload);
  const auto prepare = [&](std::size_t i) {
    const std::shared_ptr<Contender> contender = implementations[i].make(workload);
    const auto growth = std::make_shared<std::atomic<std::int64_t>>(contender->run(initial, 1).growth);
    const auto work = [&, contender, growth](std::size_t thread) {
      *growth += contender->run(streams[thread], workload.ops_per_txn).growth;
    };
    const auto check = [&name = implementations[i].name, contender, growth] {
      if (const std::int64_t elements = contender->elements(); elements != *growth) {
        throw std::runtime_error(name + " holds " + std::to_string(elements) +
                                 " elements, but its results add up to " + std::to_string(*growth));
      }
    };
    return Timer::Run{work, check};
  };
  std::vector<Result> results;
  for (const Timing& timing : timer_for(workload.threads, method).in_turns(implementations.size(), prepare))
    results.push_back(
        {implementations[results.size()].name, workload, workload.threads > usable_cpus(), timing});
  return results;
}

}  // namespace proust::bench
