#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

using Deadline = std::chrono::steady_clock::time_point;

// A one-shot event on which one thread sleeps. It may be destroyed as soon as wait() returns.
class Signal {
 public:
  void raise() noexcept {
    const std::lock_guard lock(mutex_);
    raised_ = true;
    changed_.notify_one();
  }

  void wait(Deadline deadline = Deadline::max()) noexcept {
    if constexpr (hooks::simulated) {
      while (!raised_ && (deadline == Deadline::max() || std::chrono::steady_clock::now() < deadline))
        hooks::idle();
    } else {
      std::unique_lock lock(mutex_);
      const auto raised = [this] { return raised_; };
      if (deadline == Deadline::max()) {
        changed_.wait(lock, raised);
      } else {
        changed_.wait_until(lock, deadline, raised);
      }
    }
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool raised_ = false;
};

}  // namespace proust::PROUST_BUILD::detail
