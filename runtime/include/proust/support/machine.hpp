// What the runtime needs to know about the processor.
#pragma once

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <thread>

#include "proust/support/cancellation.hpp"
#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

inline constexpr std::size_t cache_line = 64;

// Multiplying by this carries every bit of a word into the high bits (Fibonacci hashing).
inline constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;

// Whether a store becomes visible to all other cores at once, which is not so on POWER, for one.
#if defined(__x86_64__) || defined(__i386__) || defined(__aarch64__)
inline constexpr bool multi_copy_atomic = true;
#else
inline constexpr bool multi_copy_atomic = false;
#endif

inline void relax() noexcept {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

// Fetches a line for writing, which saves the second round trip of reading it first and writing it later.
inline void prefetch_for_write(const void* address) noexcept {
#if defined(__x86_64__)
  asm("prefetchw %0" : : "m"(*static_cast<const char*>(address)));
#else
  __builtin_prefetch(address, 1);
#endif
}

// For the end of a loop that hardly ever goes round. Otherwise the compiler works out ahead, and keeps on the
// stack, all that follows from the pointer.
template <class T>
PROUST_INLINE inline T* opaque(T* pointer) noexcept {
  asm("" : "+r"(pointer));
  return pointer;
}

inline constexpr unsigned most_lanes = 64;

// How many ways to split a hot word so that threads write to different lines. A power of two.
inline std::size_t lanes_for(std::size_t cpus) noexcept {
  return hooks::miniature ? 2 : std::bit_ceil(std::clamp<std::size_t>(cpus, 4, most_lanes));
}

// Waits ever more politely: spins, then yields to a thread that may have been preempted, then sleeps.
class Waiter {
 public:
  static constexpr unsigned spins = 192;
  static constexpr unsigned yields = 32;

  void pause() noexcept {
    if constexpr (hooks::simulated) {
      hooks::idle();
    } else if (pauses_ < spins) {
      relax();
    } else if (pauses_ < spins + yields) {
      std::this_thread::yield();
    } else {
      sleep(std::chrono::microseconds(20 * (pauses_ - spins - yields + 1)));
    }
    pauses_ = std::min(pauses_ + 1, spins + yields + 50);
  }

  // For a wait on a line that its holder must write several times more, since each look takes it away.
  void pause_longer() noexcept {
    do {
      pause();
    } while (!hooks::simulated && pauses_ < spins && pauses_ % 32 != 0);
  }

  [[nodiscard]] unsigned pauses() const noexcept { return pauses_; }

 private:
  [[gnu::noinline]] static void sleep(std::chrono::microseconds time) noexcept {
    const Uncancellable guard;
    std::this_thread::sleep_for(time);
  }

  unsigned pauses_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
