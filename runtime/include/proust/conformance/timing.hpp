// Starts threads together, and times them: for proust-bench, generated benchmarks and tests alike.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <thread>
#include <vector>

#include "proust/core/threads.hpp"

namespace proust::PROUST_BUILD::conformance {

using OnThread = std::function<void(std::size_t)>;

// Calls body(0) to body(count - 1), each on a thread of its own, once all have started and called `settle`,
// which must not throw. Rethrows what one of them throws.
inline void run_together(std::size_t count, const OnThread& body, const OnThread& settle = nullptr) {
  std::atomic<std::size_t> missing = count;
  std::vector<std::exception_ptr> errors(count + 1);
  const auto live = [&](std::size_t thread) {
    if (settle) settle(thread);
    for (--missing; missing != 0;) std::this_thread::yield();
    try {
      body(thread);
    } catch (...) {
      errors[thread] = std::current_exception();
    }
  };
  std::vector<std::thread> team;
  try {
    while (team.size() < count) team.emplace_back(live, team.size());
  } catch (...) {
    errors.back() = std::current_exception();
    missing -= count - team.size();
  }
  for (std::thread& thread : team) thread.join();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

inline double median(std::vector<double> samples) {
  std::ranges::sort(samples);
  return (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]) / 2;
}

struct Timing {
  std::vector<double> runs_ms{};  // from the first thread's start to the last one's end
  Statistics counts{};            // over those runs; all zero for what does not run on Proust's STM
};

struct Timer {
  // One contender's run, on a fresh instance. Only `work` is timed.
  struct Run {
    OnThread work;
    std::function<void()> check = [] {};
  };

  // The contenders take turns, so that a change in the machine's speed hits all alike.
  [[nodiscard]] std::vector<Timing> in_turns(std::size_t contenders,
                                             const std::function<Run(std::size_t)>& prepare) const {
    std::vector<Timing> timings(contenders);
    for (std::size_t round = 0; round < warmups + runs; ++round) {
      for (std::size_t i = 0; i < contenders; ++i) {
        Timing discarded;
        time(prepare(i), round < warmups ? discarded : timings[i]);
      }
    }
    return timings;
  }

  std::size_t threads;
  std::size_t warmups;
  std::size_t runs;
  OnThread settle = nullptr;

 private:
  void time(const Run& run, Timing& timing) const {
    using Clock = std::chrono::steady_clock;
    std::vector<Clock::time_point> starts(threads);
    std::vector<Clock::time_point> ends(threads);
    const auto lap = [&](std::size_t thread) {
      starts[thread] = Clock::now();
      run.work(thread);
      ends[thread] = Clock::now();
    };
    const Statistics before = statistics();
    run_together(threads, lap, settle);
    timing.counts += statistics() - before;
    const std::chrono::duration<double, std::milli> elapsed =
        std::ranges::max(ends) - std::ranges::min(starts);
    timing.runs_ms.push_back(elapsed.count());
    run.check();
  }
};

}  // namespace proust::PROUST_BUILD::conformance
