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
    lockstep,  // the thread that is due first runs next, like a machine with a core for each
  };

  // Calls body(0) to body(threads - 1) and returns the ticks they took. Each gets a fresh Txn. An exception
  // from one is rethrown once all have ended. A run that stops making progress ends the process with its
  // seed.
  static std::uint64_t run(Policy policy, std::uint64_t seed, std::size_t threads,
                           const std::function<void(std::size_t)>& body);

  // Outside run() these do nothing. In lockstep, the first two take one tick.
  static void step() { resume_at(0, false); }
  static void idle() { resume_at(0, true); }
  static void resume_at(std::uint64_t tick, bool waiting);
};

}  // namespace proust::testing
