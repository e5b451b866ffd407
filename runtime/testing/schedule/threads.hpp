#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <shared_mutex>
#include <thread>
#include <vector>

namespace proust::testing {

// Calls body(0) to body(threads - 1) on real threads that start together, and rethrows the first exception.
inline void run_together(std::size_t threads, const std::function<void(std::size_t)>& body) {
  std::shared_mutex start_line;
  std::mutex mutex;
  std::exception_ptr error;
  const auto guarded = [&](std::size_t number) {
    start_line.lock_shared();
    start_line.unlock_shared();
    try {
      body(number);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!error) error = std::current_exception();
    }
  };
  std::vector<std::thread> team;
  team.reserve(threads);
  try {
    const std::lock_guard closed(start_line);
    while (team.size() < threads) team.emplace_back(guarded, team.size());
  } catch (...) {
    const std::lock_guard lock(mutex);
    error = std::current_exception();
  }
  for (std::thread& thread : team) thread.join();
  if (error) std::rethrow_exception(error);
}

}  // namespace proust::testing
