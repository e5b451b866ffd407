#pragma once

#include <atomic>
#include <cstddef>
#include <mutex>
#include <thread>

#include "proust/core/conflict_log/watch.hpp"
#include "proust/core/contention.hpp"
#include "proust/core/moment.hpp"
#include "proust/core/readers.hpp"
#include "proust/core/sleepers.hpp"
#include "proust/support/roster.hpp"

namespace proust::PROUST_BUILD::detail {

// All that transactions share besides their objects. State of this kind belongs here and never in a static
// variable, of which each shared library may have its own.
struct Commons {
  CommitGate gate;
  // Around just the writes to generated objects, which run none of the user's code. So an attempt may close
  // it while it holds locations, or has priority, for which that code could be waiting.
  CommitGate cell_gate;
  Moments moments{gate, cell_gate};
  std::size_t lane_count = lanes_for(std::thread::hardware_concurrency());  // a simulation sets its own
  PriorityToken priority;
  Roster<const std::atomic<Stamp>> authors;  // the last stamp that each has finished writing

  std::mutex split_mutex;
  Stamp last_split = Stamp{system_author} << serial_bits;

  Sleepers sleepers;
  Readers readers;
  Watch watch;
};

}  // namespace proust::PROUST_BUILD::detail
