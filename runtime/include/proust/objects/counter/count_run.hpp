// A lazy call on a share needs no look and no check if the attempt's earlier updates have claimed its
// footprint and tell its result. That needs a table with one location, all of whose calls are read-only
// unless they modify it. Consecutive such calls are kept as one run. A repeat moves the count to the run's
// lowest and highest point, which succeeds exactly if each call would give its result again (compare_runs).
#pragma once

#include <algorithm>
#include <cstdint>

#include "proust/wrap/current_attempt.hpp"

namespace proust::PROUST_BUILD::detail {

// Consecutive calls on a count that all succeeded. They do so again from any value that has room for their
// lowest and their highest point. If one of them was a read, it must be the same value.
template <class Count>
class CountRun {
 public:
  // One call, which changed the count by `change`, or read it.
  CountRun(Count& count, Txn& tx, std::int64_t change, std::int64_t read = unread) noexcept
      : count_(&count),
        scope_(CurrentAttempt(tx).scope()),
        start_(read),
        net_(change),
        lowest_(std::min<std::int64_t>(change, 0)),
        highest_(std::max<std::int64_t>(change, 0)) {}

  // A nested rollback takes back whole runs only.
  PROUST_INLINE bool absorb(const CountRun& call) noexcept {
    if (call.count_ != count_ || call.scope_ != scope_) return false;
    if (call.start_ != unread) start_ = call.start_ - net_;
    net_ += call.net_;
    if (call.net_ < 0) lowest_ = std::min(lowest_, net_);
    if (call.net_ > 0) highest_ = std::max(highest_, net_);
    return true;
  }

  bool operator()(Txn& tx) const { return succeeds_again(tx) || !PROUST_RULE(compare_runs); }

 private:
  static constexpr std::int64_t unread = -1;

  bool succeeds_again(Txn& tx) const {
    if (start_ != unread && count_->value(tx) != start_) return false;
    // The start needs no visit, since the count is there already.
    const std::int64_t turn = highest_ == 0 ? net_ : highest_;
    return move(tx, 0, lowest_) && move(tx, lowest_, turn) && move(tx, turn, net_);
  }

  bool move(Txn& tx, std::int64_t from, std::int64_t to) const {
    std::int64_t distance = 0;
    if (__builtin_sub_overflow(std::max(from, to), std::min(from, to), &distance)) return false;
    return distance == 0 || (from < to ? count_->try_add(tx, distance) : count_->try_sub(tx, distance));
  }

  Count* count_;
  std::uint64_t scope_;
  std::int64_t start_;
  std::int64_t net_;  // these three count from the start
  std::int64_t lowest_;
  std::int64_t highest_;
};

}  // namespace proust::PROUST_BUILD::detail
