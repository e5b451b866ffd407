#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace proust::testing {

// Runs logical threads on the calling thread, and switches between them only at the runtime's hooks. The same
// seed gives the same interleaving.
class Scheduler {
 public:
  enum class Policy {
    erratic,   // bursts and long stalls, to find bugs
    lockstep,  // every thread takes one step a tick, like a machine with a core for each
  };

  // Calls body(0) to body(threads - 1) and returns the ticks they took. Each gets a fresh Txn. An exception
  // from one is rethrown once all have ended. A run that stops making progress ends the process with its
  // seed.
  static std::uint64_t run(Policy policy, std::uint64_t seed, std::size_t threads,
                           const std::function<void(std::size_t)>& body);

  // Outside run() these do nothing.
  static void step();
  static void idle();
};

}  // namespace proust::testing
