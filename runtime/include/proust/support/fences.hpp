#pragma once

#ifdef __linux__
#include <sys/syscall.h>
#include <unistd.h>
#endif

#include <atomic>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// Keeps this thread's later loads behind its earlier stores.
inline void full_fence() noexcept {
#if defined(__x86_64__)
  asm volatile("lock orl $0, (%%rsp)" : : : "memory", "cc");  // about half the cost of mfence
#elif defined(__aarch64__)
  asm volatile("dmb ish" : : : "memory");  // under ThreadSanitizer, GCC warns of the standard fence
#else
  std::atomic_thread_fence(std::memory_order_seq_cst);
#endif
}

// Has the kernel put a full fence into every other thread, wherever it is. Those threads then need only keep
// the compiler from reordering. Each returns false if the system refuses.
#if defined(__linux__) && defined(SYS_membarrier)
inline bool allow_remote_fences() noexcept {
  return syscall(SYS_membarrier, /*MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED*/ 16, 0, 0) == 0;
}
inline bool fence_other_threads() noexcept {
  return syscall(SYS_membarrier, /*MEMBARRIER_CMD_PRIVATE_EXPEDITED*/ 8, 0, 0) == 0;
}
#else
inline bool allow_remote_fences() noexcept { return false; }
inline bool fence_other_threads() noexcept { return false; }
#endif

}  // namespace proust::PROUST_BUILD::detail
