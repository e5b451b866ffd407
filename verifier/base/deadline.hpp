#pragma once

#include <algorithm>
#include <chrono>

namespace proust {

/// A moment by which work has to stop.
class Deadline {
 public:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  static Deadline after(Seconds limit) {
    constexpr Seconds century = std::chrono::years(100);  // Keeps the clock's arithmetic in range.
    return Deadline(Clock::now() + std::chrono::duration_cast<Clock::duration>(std::min(limit, century)));
  }
  static Deadline never() { return after(Seconds::max()); }

  /// This deadline, or `limit` from now if that is sooner.
  [[nodiscard]] Deadline within(Seconds limit) const { return Deadline(std::min(end_, after(limit).end_)); }
  [[nodiscard]] Seconds remaining() const { return std::max(Seconds(end_ - Clock::now()), Seconds::zero()); }
  [[nodiscard]] bool passed() const { return Clock::now() >= end_; }

 private:
  explicit Deadline(Clock::time_point end) : end_(end) {}

  Clock::time_point end_;
};

}  // namespace proust
