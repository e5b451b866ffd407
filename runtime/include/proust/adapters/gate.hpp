#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>

#include "proust/core/threads.hpp"

namespace proust::inline PROUST_BUILD::detail {

// A reader-writer lock for very rare writers. Each reader writes only its own thread's cache line.
class Gate {
 public:
  class Pass {
   public:
    explicit Pass(Gate& gate) : inside_(gate.lanes_[thread_number() & (gate.count_ - 1)].inside) {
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
    for (std::size_t i = 0; i < count_; ++i) {
      for (Waiter waiter; lanes_[i].inside.load() != 0;) waiter.pause();
    }
  }

  void unlock() {
    closed_.store(false);
    mutex_.unlock();
  }

 private:
  struct alignas(2 * cache_line) Lane {
    std::atomic<std::uint32_t> inside{0};
  };

  std::size_t count_ = lane_count();
  std::unique_ptr<Lane[]> lanes_ = std::make_unique<Lane[]>(count_);
  std::atomic<bool> closed_{false};
  std::mutex mutex_;
};

}  // namespace proust::inline PROUST_BUILD::detail
