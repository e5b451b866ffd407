#pragma once

#include <atomic>
#include <cstdint>

#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD::detail {

// A one-word lock for short critical sections, and a sequence lock for readers that would rather not write.
// Such readers load the data with acquire and writers store it with release, so no fence is needed.
template <class Version>
class BasicLatch {
 public:
  void lock() noexcept {
    if ((version_.fetch_or(1, std::memory_order_acquire) & 1U) != 0) [[unlikely]]
      lock_slowly();
  }

  // Succeeds only if no one has held it since version() was `before`, which must be even.
  bool try_lock_at(Version before) noexcept {
    return version_.compare_exchange_strong(before, before + 1, std::memory_order_acquire);
  }

  void unlock() noexcept {
    version_.store(version_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
  }

  // unlock() for one who knows the version that it locked at.
  void unlock_after(Version before) noexcept { version_.store(before + 2, std::memory_order_release); }

  [[nodiscard]] Version version() const noexcept { return version_.load(std::memory_order_acquire); }

  // Whether no writer was inside at any time since version() returned `before`.
  [[nodiscard]] bool undisturbed_since(Version before) const noexcept {
    return version() == (before & ~Version{1});
  }

 private:
  [[gnu::noinline]] void lock_slowly() noexcept {
    Waiter waiter;
    do {
      while ((version() & 1U) != 0) waiter.pause();
    } while ((version_.fetch_or(1, std::memory_order_acquire) & 1U) != 0);
  }

  std::atomic<Version> version_{0};
};

using Latch = BasicLatch<std::uint32_t>;

}  // namespace proust::PROUST_BUILD::detail
