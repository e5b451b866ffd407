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

  [[nodiscard]] T& mine() const noexcept { return lanes_[thread_number() & (count_ - 1)]; }
  // True for at most one thread of each lane at a time.
  [[nodiscard]] bool first_in_my_lane() const noexcept {
    return current_txn() != nullptr && thread_number() <= count_;
  }

  [[nodiscard]] T& operator[](std::size_t lane) const noexcept { return lanes_[lane]; }
  [[nodiscard]] Padded* begin() const noexcept { return lanes_.get(); }
  [[nodiscard]] Padded* end() const noexcept { return lanes_.get() + count_; }

 private:
  std::size_t count_ = lane_count();
  std::unique_ptr<Padded[]> lanes_ = std::make_unique<Padded[]>(count_);
};

}  // namespace proust::PROUST_BUILD::detail
