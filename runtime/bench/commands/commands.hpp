// The commands and their options. Each throws std::invalid_argument for bad options, before it measures.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <ostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "bench/contenders/registry.hpp"
#include "bench/orders/workload/generator.hpp"
#include "bench/report/report.hpp"
#include "testing/subjects/subject.hpp"

namespace proust::bench {

// Those of `all` that have the wanted names, in that order. No name, or just `all`, stands for them all.
template <class T>
std::vector<T> choose(const std::string& option, const std::vector<std::string>& wanted,
                      const std::vector<T>& all) {
  if (wanted.empty() || wanted == std::vector<std::string>{"all"}) return all;
  std::vector<T> chosen;
  for (const std::string& name : wanted) {
    const auto named = [&name](const T& each) { return each.name == name; };
    if (std::ranges::none_of(all, named)) {
      std::string message = option;
      message.append(": there is no `").append(name).append("`; choose `all`, or among");
      for (const T& each : all) {
        if (!message.ends_with(' ' + each.name)) message += ' ' + each.name;
      }
      throw std::invalid_argument(message);
    }
    if (std::ranges::none_of(chosen, named)) std::ranges::copy_if(all, std::back_inserter(chosen), named);
  }
  return chosen;
}

struct ValidateOptions {
  double seconds = 10;
  std::size_t threads = 4;
  std::uint64_t seed = 1;
};

// Returns the exit status: 0 if every history of `variants` is opaque, 1 for a violation, and 3 if the run
// proves nothing, because an unsound control went uncaught or a variant had no history that could be decided.
int validate(const ValidateOptions& options, const testing::Variants& variants, std::ostream& out);

// The commands map, pqueue, counter, ordered and queue.
struct CompareOptions {
  explicit CompareOptions(Structure structure);

  Workload workload;
  Method method;
  std::vector<std::size_t> threads;  // empty: powers of two, up to 32 or the number of CPUs
  std::vector<std::size_t> ops_per_txn{1, 2, 16, 256};
  std::vector<double> updates;     // empty: 0, 0.25, 0.5, 0.75 and 1, as far as they leave room for sizes
  std::vector<std::string> impls;  // empty: the main ones
  bool json = false;
  bool csv = false;
  std::string report_file;
};

Report compare(const CompareOptions& options, const Implementations& available, const std::string& command);

// The powers of two from `first` on that are less than `last`, and `last`.
std::vector<std::size_t> doubling(std::size_t first, std::size_t last);

struct OrdersOptions {
  orders::Scale scale;
  Method method;
  std::vector<std::string> impls;    // empty: all
  std::vector<std::size_t> threads;  // empty: powers of two, up to the number of CPUs or a simulated 256
  std::size_t transactions = 0;      // over all threads; 0: as many as suit a real or a simulated run
  bool simulate = false;
  bool json = false;
};

// Throws std::runtime_error for books that are not consistent.
void trade(const OrdersOptions& options, const std::string& command, std::ostream& text);

struct ReportOptions {
  std::string file = "proust-report.html";
  double seconds = 30;
  std::vector<std::size_t> threads;  // empty: powers of two, up to the number of CPUs
  std::size_t operations = 1'000'000;
  Method method{.runs = 3};
};

// Validates, times everything, and writes one page. Returns the validation's status.
int write_report(const ReportOptions& options, const testing::Variants& variants,
                 const Implementations& available);

struct SimulateOptions {
  Workload workload{.ops_per_txn = 4, .keys = 16384};
  std::vector<std::string> objects{"map", "pqueue", "counter"};
  std::vector<std::size_t> threads = doubling(2, 256);
  std::vector<std::size_t> locations;  // empty: all that there are tables for
  std::size_t transactions = 50;       // for each thread
  std::size_t pairs = 400'000;
  std::string synthesizer;  // empty: the proust-synth beside this program, if there is one
  bool json = false;
};

void simulate(const SimulateOptions& options);

struct ScalingOptions {
  std::vector<std::string> objects;  // empty for all
  std::size_t largest = 1'000'000;
  unsigned runs = 3;
};

// Prints how the cost of one transaction grows with its length. Returns 1 if some step is too steep.
int scaling(const ScalingOptions& options);

struct IdleOptions {
  std::vector<std::size_t> consumers{2, 256};
  std::size_t jobs = 300;
  bool json = false;
};

// Prints what a job costs in each kind of queue, with each number of idle consumers.
void idle(const IdleOptions& options);

}  // namespace proust::bench
