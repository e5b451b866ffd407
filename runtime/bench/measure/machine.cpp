#include "bench/measure/machine.hpp"

#include <sched.h>
#include <sys/utsname.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <fstream>
#include <set>
#include <vector>

#include "proust/conformance/timing.hpp"

namespace proust::bench {
namespace {

// The first number in one of the kernel's files on a CPU.
std::optional<std::size_t> topology_of(std::size_t cpu, const char* file) {
  std::ifstream text("/sys/devices/system/cpu/cpu" + std::to_string(cpu) + "/topology/" + file);
  std::size_t number = 0;
  return text >> number ? std::optional(number) : std::nullopt;
}

bool is_first_on_its_core(std::size_t cpu) {
  return topology_of(cpu, "thread_siblings_list").value_or(cpu) == cpu;
}

const std::vector<std::size_t>& cpu_order() {
  static const std::vector<std::size_t> order = [] {
    cpu_set_t allowed;
    CPU_ZERO(&allowed);
    sched_getaffinity(0, sizeof(allowed), &allowed);
    std::vector<std::size_t> cpus;
    for (std::size_t cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (CPU_ISSET(cpu, &allowed)) cpus.push_back(cpu);
    }
    std::stable_partition(cpus.begin(), cpus.end(), is_first_on_its_core);
    return cpus;
  }();
  return order;
}

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
}

// Two threads hand a line back and forth. On a busy machine they may not get to finish a batch.
std::optional<double> measure_line_transfer() {
  using Clock = std::chrono::steady_clock;
  constexpr int batch = 200;
  alignas(128) std::atomic<int> ball = 0;
  alignas(128) std::atomic<bool> over = false;
  std::vector<double> samples;
  const auto deadline = Clock::now() + std::chrono::milliseconds(20);
  const auto serve = [&] {
    while (Clock::now() < deadline) {
      const auto start = Clock::now();
      for (int i = 0; i < batch; ++i) {
        ball.store(1, std::memory_order_release);
        for (unsigned spins = 1; ball.load(std::memory_order_acquire) != 0; ++spins) {
          if (spins % 65536 == 0 && Clock::now() >= deadline) return;
        }
      }
      samples.push_back(std::chrono::duration<double, std::nano>(Clock::now() - start).count() / (2 * batch));
    }
  };
  const auto play = [&](std::size_t thread) {
    if (thread == 0) {
      serve();
      over = true;
    }
    while (!over) {
      if (ball.load(std::memory_order_acquire) == 1) ball.store(0, std::memory_order_release);
    }
  };
  conformance::run_together(2, play, pin_to_cpu);
  return samples.empty() ? std::nullopt : std::optional(conformance::median(samples));
}

}  // namespace

std::size_t usable_cpus() { return std::max<std::size_t>(cpu_order().size(), 1); }

void pin_to_cpu(std::size_t n) {
  if (cpu_order().empty()) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(cpu_order()[n % cpu_order().size()], &one);
  sched_setaffinity(0, sizeof(one), &one);
}

Machine describe_machine() {
  utsname system{};
  uname(&system);
#ifdef __clang__
  const std::string compiler = __VERSION__;
#else
  const std::string compiler = "GCC " __VERSION__;
#endif
  std::set<std::size_t> cores;
  std::set<std::size_t> sockets;
  for (const std::size_t cpu : cpu_order()) {
    cores.insert(topology_of(cpu, "thread_siblings_list").value_or(cpu));
    sockets.insert(topology_of(cpu, "physical_package_id").value_or(0));
  }
  return {processor_name(), std::string(system.sysname) + ' ' + system.machine,         compiler,
          usable_cpus(),    usable_cpus() > 1 ? measure_line_transfer() : std::nullopt, cores.size(),
          sockets.size()};
}

}  // namespace proust::bench
