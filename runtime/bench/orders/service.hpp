// A company on any kit, behind one interface. Only plain data crosses it, so the instrumented build of the
// runtime can use it too.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "bench/orders/workload/generator.hpp"

namespace proust::bench::orders {

class Service {
 public:
  Service() = default;
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  virtual ~Service() = default;

  // Called from many threads at once. Returns a checksum of the answers.
  virtual std::uint64_t serve(std::span<const Request> requests) = 0;

  // Called once, when all are done.
  virtual Books close() = 0;
};

// `start` must outlive the service. The baselines size their hash tables for the `requests` to come.
using Opener = std::unique_ptr<Service>(const Population& start, const Streams& requests);

Opener open_on_proust;
Opener open_on_stm;
Opener open_on_stm_rows;
Opener open_on_mutex;

// These are for logical threads.
Opener simulate_on_proust;
Opener simulate_on_stm;
Opener simulate_on_mutex;

}  // namespace proust::bench::orders
