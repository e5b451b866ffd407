#pragma once

#include <atomic>

#include "proust/core/reclaimer.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// A latch for data that changes in place. After a run of readers with no writer it opens, and readers then
// write only their own lines. The next writer closes it, and waits for those inside.
class BiasedLatch {
 public:
  // Keeps writers out.
  class Reading {
   public:
    PROUST_INLINE explicit Reading(BiasedLatch& latch) {
      if (latch.open_.load(std::memory_order_relaxed)) {
        look_.begin(latch.looks_);
        if (look_.is_outermost() && latch.open_.load(std::memory_order_acquire)) return;
        look_.end();
      }
      held_ = &latch;
      latch.latch_.lock();
      if (++latch.readers_in_a_row_ == readers_until_open) latch.open_.store(true, std::memory_order_release);
    }
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    PROUST_INLINE ~Reading() {
      if (held_ != nullptr) held_->unlock();
    }

    // Whether it may write what only holders of the latch use.
    [[nodiscard]] bool holds_latch() const noexcept { return held_ != nullptr; }

   private:
    BiasedLatch* held_ = nullptr;
    Reclaimer::Reading look_;
  };

  PROUST_INLINE void lock() noexcept {
    latch_.lock();
    readers_in_a_row_ = 0;
    if (open_.load(std::memory_order_relaxed)) [[unlikely]]
      close();
  }
  void unlock() noexcept { latch_.unlock(); }

 private:
  static constexpr unsigned readers_until_open = hooks::miniature ? 2 : 32;

  [[gnu::noinline]] void close() noexcept {
    open_.store(false, std::memory_order_relaxed);
    looks_.wait_for_outermost_readers();  // an inner look may be waiting for the latch
  }

  Latch latch_;
  unsigned readers_in_a_row_ = 0;
  std::atomic<bool> open_{false};
  Reclaimer looks_;
};

}  // namespace proust::PROUST_BUILD::detail
