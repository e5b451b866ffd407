#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "proust/core/per_lane.hpp"

namespace proust::PROUST_BUILD::detail {

// A reader-writer lock for very rare writers. Each reader writes only its own thread's cache line.
class Gate {
 public:
  class Pass {
   public:
    explicit Pass(Gate& gate)
        : alone_(gate.inside_.mine_alone() != nullptr),
          inside_(alone_ ? gate.inside_.mine().first : gate.inside_.mine().others) {
      inside_.fetch_add(1);
      if (gate.closed_.load()) [[unlikely]]
        queue(gate);
    }
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    ~Pass() {
      if (alone_) {
        inside_.store(0, std::memory_order_release);
      } else {
        inside_.fetch_sub(1, std::memory_order_release);
      }
    }

   private:
    [[gnu::noinline]] void queue(Gate& gate) {
      inside_.fetch_sub(1);
      const std::lock_guard lock(gate.mutex_);
      inside_.fetch_add(1);
    }

    bool alone_;
    std::atomic<std::uint32_t>& inside_;
  };

  void lock() {
    mutex_.lock();
    closed_.store(true);
    for (const auto& inside : inside_) {
      for (Waiter waiter; inside.first.load() != 0 || inside.others.load() != 0;) waiter.pause();
    }
  }

  void unlock() {
    closed_.store(false);
    mutex_.unlock();
  }

 private:
  struct Readers {
    std::atomic<std::uint32_t> first{0};  // has one writer, which thus leaves with no locked instruction
    std::atomic<std::uint32_t> others{0};
  };

  PerLane<Readers> inside_;
  std::atomic<bool> closed_{false};
  std::mutex mutex_;
};

}  // namespace proust::PROUST_BUILD::detail
