// The test program replaces operator new, so that tests can count allocations and make them fail.
#pragma once

#include <cstdint>
#include <new>

namespace proust::testing {

// Counts down on the calling thread. The event at which it reaches zero fails, and with `persistent` all
// later ones.
struct Fuse {
  bool blows() {
    if (remaining < 0) return false;
    if (remaining > 0) {
      --remaining;
      return false;
    }
    blown = true;
    if (!persistent) remaining = -1;
    return true;
  }

  int remaining = -1;
  bool persistent = false;
  bool blown = false;
};

Fuse& allocation_fuse();

// User code shares the allocator's fuse, so that one sweep covers every kind of failure.
inline void maybe_fail() {
  if (allocation_fuse().blows()) throw std::bad_alloc();
}

std::uint64_t allocations_by_this_thread();
std::int64_t live_bytes();

}  // namespace proust::testing
