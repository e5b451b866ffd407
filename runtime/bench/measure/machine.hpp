#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace proust::bench {

// Nothing here tells one machine from another of its kind, so a report can be shared.
struct Machine {
  std::string processor;
  std::string system;
  std::string compiler;
  std::size_t cpus = 1;                    // that this process may use
  std::optional<double> line_transfer_ns;  // between the first two of them
  std::size_t cores = 1;                   // that those CPUs are on
  std::size_t sockets = 1;
};

Machine describe_machine();
std::size_t usable_cpus();

// Pins the calling thread to the n-th usable CPU. Second hardware threads of a core come last.
void pin_to_cpu(std::size_t n);

}  // namespace proust::bench
