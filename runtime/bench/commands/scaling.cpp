#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <stdexcept>
#include <system_error>

#include "bench/commands/commands.hpp"

namespace proust::bench {
namespace {

constexpr std::size_t smallest = 10'000;
constexpr double steepest_step = 20;
constexpr double least_mib = 0.25;  // the kernel's count is too coarse for less

struct Cost {
  double ms = 0;
  double mib = 0;
};

double peak_mib() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

// In a process of its own, so that no run finds memory that another has left.
Cost measure(const LongTransaction& transaction, std::size_t operations) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  Cost cost;
  const pid_t child = fork();
  if (child == 0) {
    const double before = peak_mib();
    cost.ms = transaction.run(operations);
    cost.mib = std::max(peak_mib() - before, least_mib);
    _exit(write(ends[1], &cost, sizeof(cost)) == sizeof(cost) ? 0 : 1);
  }
  close(ends[1]);
  const bool answered = read(ends[0], &cost, sizeof(cost)) == sizeof(cost);
  close(ends[0]);
  if (child > 0) waitpid(child, nullptr, 0);
  if (!answered) throw std::runtime_error("the run of " + transaction.name + " did not finish");
  return cost;
}

Cost least_of(unsigned runs, const LongTransaction& transaction, std::size_t operations) {
  Cost least = measure(transaction, operations);
  for (unsigned run = 1; run < runs; ++run) {
    const Cost cost = measure(transaction, operations);
    least = {std::min(least.ms, cost.ms), std::min(least.mib, cost.mib)};
  }
  return least;
}

// Prints one row, and returns whether its steps are within the limit.
bool report(const LongTransaction& transaction, const ScalingOptions& options) {
  std::printf("%-14s %-10s", transaction.name.c_str(), transaction.kind.c_str());
  Cost previous;
  double time_step = 0;
  double memory_step = 0;
  for (std::size_t operations = smallest; operations <= options.largest; operations *= 10) {
    const Cost cost = least_of(options.runs, transaction, operations);
    std::printf(" %9.2f ms %6.1f MiB", cost.ms, cost.mib);
    if (operations > smallest) {
      time_step = std::max(time_step, cost.ms / previous.ms);
      memory_step = std::max(memory_step, cost.mib / previous.mib);
    }
    previous = cost;
  }
  const bool within = std::max(time_step, memory_step) <= steepest_step;
  std::printf(" %7.1f %7.1f%s\n", time_step, memory_step, within ? "" : "  TOO STEEP");
  std::fflush(stdout);
  return within;
}

}  // namespace

int scaling(const ScalingOptions& options) {
  const std::vector<LongTransaction> chosen = choose("--object", options.objects, long_transactions());
  std::printf("%-25s", "operations");
  for (std::size_t operations = smallest; operations <= options.largest; operations *= 10)
    std::printf(" %23zu", operations);
  std::printf("  steepest step in time, memory\n");
  bool within = true;
  for (const LongTransaction& each : chosen) within = report(each, options) && within;
  return within ? 0 : 1;
}

}  // namespace proust::bench
