#pragma once

#include <cstddef>
#include <memory>

#include "proust/core/threads.hpp"

namespace proust::PROUST_BUILD::detail {

// One T for each lane, on cache lines of its own. Threads may share a lane, so T must be thread-safe.
template <class T>
class PerLane {
 public:
  struct alignas(2 * cache_line) Padded : T {};  // two lines, because processors prefetch in pairs

  PerLane() = default;
  explicit PerLane(std::size_t count) : count_(count) {}  // a power of two

  [[nodiscard]] T& of(std::size_t thread) const noexcept { return lanes_[thread & (count_ - 1)]; }
  [[nodiscard]] T& mine() const noexcept { return of(thread_number()); }

  // mine() for at most one thread of each lane at a time, and null for the others.
  [[nodiscard]] PROUST_INLINE T* mine_alone() const noexcept {
    Txn* const txn = current_txn();
    if (txn == nullptr) return nullptr;
    const Author self = internals(*txn).claims.horizon().self();
    return self <= count_ ? &of(self) : nullptr;
  }

  [[nodiscard]] T& operator[](std::size_t lane) const noexcept { return lanes_[lane]; }
  [[nodiscard]] std::size_t size() const noexcept { return count_; }
  [[nodiscard]] Padded* begin() const noexcept { return lanes_.get(); }
  [[nodiscard]] Padded* end() const noexcept { return lanes_.get() + count_; }

 private:
  std::size_t count_ = lane_count();
  std::unique_ptr<Padded[]> lanes_ = std::make_unique<Padded[]>(count_);
};

}  // namespace proust::PROUST_BUILD::detail
