#include "bench/caches/caches.hpp"
#include "bench/simulate/simulation.hpp"
#include "proust/core/threads.hpp"
#include "testing/schedule/scheduler.hpp"

namespace proust::bench {
namespace {

using testing::Scheduler;

struct LogicalCore : Caches::Core {
  unsigned waits = 0;  // since its last step
};

// Lets the cores whose clocks are behind this one's catch up.
void pass_turn(bool waiting) {
  constexpr std::uint64_t pause_ticks = 50;
  constexpr std::uint64_t yield_ticks = 2000;
  const Caches::Running nobody(nullptr);
  auto* const core = static_cast<LogicalCore*>(nobody.interrupted);
  if (core == nullptr) return;
  core->waits = waiting ? core->waits + 1 : 0;
  core->clock += !waiting ? 1 : core->waits <= detail::Waiter::spins ? pause_ticks : yield_ticks;
  Scheduler::resume_at(core->clock, waiting);
}

}  // namespace

void divide_among(std::size_t cores) { detail::process().lane_count = detail::lanes_for(cores); }

Simulation run_on_cores(std::size_t cores, const std::function<void(std::size_t)>& body) {
  Caches caches;
  caches.begin_transaction();
  Statistics counts;
  const std::uint64_t ticks = Scheduler::run(Scheduler::Policy::lockstep, 1, cores, [&](std::size_t thread) {
    LogicalCore core{{&caches, thread}};
    const Caches::Running running(&core);
    body(thread);
    pass_turn(false);
    detail::internals(*detail::current_txn()).tally.add_to(counts);
  });
  return {static_cast<double>(ticks), static_cast<double>(caches.traffic().transfers),
          abort_rate(counts).value_or(0)};
}

std::string simulation_notice() {
  return "SIMULATED: logical threads; an access takes 1 tick, and moving a cache line " +
         std::to_string(Caches::transfer_ticks);
}

}  // namespace proust::bench

void proust::detail::hooks::step() { bench::pass_turn(false); }
void proust::detail::hooks::idle() { bench::pass_turn(true); }
