#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "proust/containers/per_lane.hpp"

namespace proust::PROUST_BUILD::detail {

// A reader-writer lock for very rare writers. Each reader writes only its own thread's cache line.
class Gate {
 public:
  class Pass {
   public:
    explicit Pass(Gate& gate) : inside_(gate.inside_.mine()) {
      inside_.fetch_add(1);
      if (gate.closed_.load()) [[unlikely]]
        queue(gate);
    }
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    ~Pass() { inside_.fetch_sub(1, std::memory_order_release); }

   private:
    [[gnu::noinline]] void queue(Gate& gate) {
      inside_.fetch_sub(1);
      const std::lock_guard lock(gate.mutex_);
      inside_.fetch_add(1);
    }

    std::atomic<std::uint32_t>& inside_;
  };

  void lock() {
    mutex_.lock();
    closed_.store(true);
    for (const auto& inside : inside_) {
      for (Waiter waiter; inside.load() != 0;) waiter.pause();
    }
  }

  void unlock() {
    closed_.store(false);
    mutex_.unlock();
  }

 private:
  PerLane<std::atomic<std::uint32_t>> inside_;
  std::atomic<bool> closed_{false};
  std::mutex mutex_;
};

}  // namespace proust::PROUST_BUILD::detail
