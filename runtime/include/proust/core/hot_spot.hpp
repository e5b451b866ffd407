#pragma once

#include <algorithm>

#include "proust/core/location.hpp"

namespace proust::PROUST_BUILD::detail {

// A thread's running vote on which location it keeps modifying right after other threads, in mode `up`. Any
// location with a fifth of the votes wins in the end, and is then worth splitting into lanes.
class HotSpot {
 public:
  void vote_for(const Location& location) noexcept {
    if (candidate_ == &location) {
      score_ += 4;
    } else if (--score_ < 0) {
      candidate_ = &location;
      score_ = 0;
    }
    if (score_ < winning_score) return;
    winner_ = candidate_;
    score_ = 0;
  }

  // Lanes make observing dearer, and far dearer for an update, which has to hold them all. These weights stop
  // the split where a quarter of the contended calls only observe, or 3% observe and modify.
  void vote_against(const Location& location, Sides sides) noexcept {
    if (candidate_ == &location) score_ = std::max(0, score_ - (modifies(sides) ? 128 : 12));
  }

  // True once for each win.
  bool take_if_winner(const Location& location) noexcept {
    if (winner_ != &location) [[likely]]
      return false;
    winner_ = nullptr;
    return true;
  }

 private:
  static constexpr int winning_score = hooks::miniature ? 0 : 1024;

  const Location* winner_ = nullptr;  // only ever compared, so it may dangle
  const Location* candidate_ = nullptr;
  int score_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
