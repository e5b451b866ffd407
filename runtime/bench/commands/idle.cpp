#include <cstdio>
#include <iostream>
#include <nlohmann/json.hpp>

#include "bench/commands/commands.hpp"

namespace proust::bench {

void idle(const IdleOptions& options) {
  auto results = nlohmann::ordered_json::array();
  if (!options.json) std::printf("object   consumers  CPU us/job  retries/job  against the first\n");
  for (const IdleConsumers& each : idle_consumers()) {
    double first = 0;
    for (const std::size_t consumers : options.consumers) {
      const JobCost cost = each.run(consumers, options.jobs);
      if (first == 0) first = cost.cpu_us;
      results.push_back({{"object", each.object},
                         {"consumers", consumers},
                         {"cpu_us_per_job", cost.cpu_us},
                         {"retries_per_job", cost.retries}});
      if (options.json) continue;
      std::printf("%-8s %9zu %11.1f %12.2f %18.2f\n", each.object.c_str(), consumers, cost.cpu_us,
                  cost.retries, cost.cpu_us / first);
    }
  }
  if (options.json) std::cout << nlohmann::ordered_json{{"results", results}}.dump(2) << '\n';
}

}  // namespace proust::bench
