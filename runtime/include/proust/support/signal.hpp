#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "proust/support/cancellation.hpp"

namespace proust::PROUST_BUILD::detail {

using Deadline = std::chrono::steady_clock::time_point;

// A time too long to represent never ends, and one that is not positive has ended.
template <class Rep, class Period>
Deadline deadline_after(Deadline start, std::chrono::duration<Rep, Period> time) {
  const std::chrono::duration<long double, Deadline::period> ticks = time;
  if (!(ticks.count() > 0)) return start;
  if (ticks >= (Deadline::max() - start) / 2) return Deadline::max();
  return start + std::chrono::ceil<Deadline::duration>(ticks);
}

// An event on which one thread sleeps. It may be destroyed as soon as wait() has seen every raise.
class Signal {
 public:
  void raise() noexcept {
    const std::lock_guard lock(mutex_);
    ++raises_;
    changed_.notify_one();
  }

  // Ends sleep() and counts as no raise, so the caller must know that the signal is alive.
  void interrupt() noexcept {
    const std::lock_guard lock(mutex_);
    interrupted_ = true;
    changed_.notify_one();
  }

  void wait(unsigned raises = 1) noexcept {
    const Uncancellable guard;
    wait_until(Deadline::max(), [&] { return raises_ >= raises; });
  }

  // The one place in the runtime where a thread can be cancelled.
  void sleep(Deadline deadline) {
    wait_until(deadline, [&] { return raises_ != 0 || interrupted_; });
  }

 private:
  template <class Done>
  void wait_until(Deadline deadline, Done done) {
    if constexpr (hooks::simulated) {
      while (!done() && (deadline == Deadline::max() || std::chrono::steady_clock::now() < deadline))
        hooks::idle();
    } else if (std::unique_lock lock(mutex_); deadline == Deadline::max()) {
      changed_.wait(lock, done);
    } else {
      changed_.wait_until(lock, deadline, done);
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  unsigned raises_ = 0;
  bool interrupted_ = false;
};

}  // namespace proust::PROUST_BUILD::detail
