#include "bench/orders/simulation.hpp"

#include <algorithm>
#include <bit>

#include "bench/orders/conflicts.hpp"
#include "bench/orders/kits/proust_kit.hpp"
#include "bench/orders/kits/service_on.hpp"
#include "bench/orders/kits/stm_kit.hpp"
#include "bench/orders/workload/audit.hpp"
#include "testing/schedule/scheduler.hpp"

namespace proust::bench::orders {

Lockstep run_in_lockstep(const std::string& impl, const Population& start, const Streams& requests) {
  using testing::Scheduler;
  detail::process().lane_count = std::bit_ceil(std::min<std::size_t>(requests.size(), detail::most_lanes));
  std::unique_ptr<Service> service;
  if (impl == "proust") {
    service = std::make_unique<ServiceOn<ProustKit>>(start, requests);
  } else {
    service = std::make_unique<ServiceOn<StmKit<RefFor::field>>>(start, requests);
  }
  Statistics counts;
  const auto ticks = Scheduler::run(Scheduler::Policy::lockstep, 1, requests.size(), [&](std::size_t thread) {
    service->serve(requests[thread]);
    detail::internals(*detail::current_txn()).tally.add_to(counts);
  });
  expect_consistent(impl, start, requests, service->close());
  return {static_cast<double>(ticks), conflicts_per_attempt(counts)};
}

}  // namespace proust::bench::orders
