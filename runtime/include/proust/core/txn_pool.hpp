#pragma once

#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "proust/core/txn.hpp"

namespace proust::PROUST_BUILD::detail {

// Every Txn of the process. They are reused and never freed.
class TxnPool {
 public:
  explicit TxnPool(Commons& commons) noexcept : commons_(commons) {}

  // For a caller that is sure to give it back.
  Txn& borrow() { return take(nobody); }

  // For the rest of the calling thread's life. Should the thread end without giving it back, it is reclaimed.
  Txn& rent() { return take(this_thread()); }

  void give_back(Txn& txn) noexcept {
    const std::lock_guard lock(mutex_);
    set_free(static_cast<Seat&>(txn));
  }

  void renew_author(Txn& txn) noexcept {
    const std::lock_guard lock(mutex_);
    try {
      internals(txn).claims.horizon().sign_as(next_author());
    } catch (const std::exception&) {  // it has half of its stamps left, and each commit asks again
    }
  }

  Statistics statistics() {
    const std::lock_guard lock(mutex_);
    Statistics total;
    for (const auto& seat : all_) internals(*seat).tally.add_to(total);
    return total;
  }

  std::mutex& mutex() noexcept { return mutex_; }

  // For the child of a fork. Its one thread has a new number, and the others may have stopped anywhere.
  void reclaim_none_in_use() noexcept {
    for (const auto& seat : all_) seat->tenant = nobody;
  }

 private:
  using ThreadId = long;
  static constexpr ThreadId nobody = 0;

  struct Seat : Txn {
    using Txn::Txn;
    ThreadId tenant = nobody;
  };

#ifdef __linux__
  static ThreadId this_thread() noexcept { return syscall(SYS_gettid); }
  static bool has_ended(ThreadId thread) noexcept {
    return syscall(SYS_tgkill, getpid(), thread, 0) != 0 && errno == ESRCH;  // signal 0 only asks
  }
#else
  static ThreadId this_thread() noexcept { return nobody; }
  static bool has_ended(ThreadId /*thread*/) noexcept { return false; }
#endif

  Txn& take(ThreadId tenant) {
    const std::lock_guard lock(mutex_);
    if (free_.empty() && all_.size() >= next_reclaim_) reclaim();
    if (free_.empty()) {
      if (free_.capacity() <= all_.size()) free_.reserve(2 * all_.size() + 1);
      set_free(*all_.emplace_back(std::make_unique<Seat>(next_author(), commons_)));
    }
    std::pop_heap(free_.begin(), free_.end(), higher_author);
    Seat& seat = *free_.back();
    free_.pop_back();
    seat.tenant = tenant;
    return seat;
  }

  void set_free(Seat& seat) noexcept {
    seat.tenant = nobody;
    free_.push_back(&seat);
    std::push_heap(free_.begin(), free_.end(), higher_author);
  }

  // A thread cannot give its Txn back if it first needs one in the last round of its key destructors.
  void reclaim() noexcept {
    for (const auto& seat : all_) {
      if (seat->tenant != nobody && has_ended(seat->tenant) && internals(*seat).status.phase == Phase::idle)
        set_free(*seat);
    }
    next_reclaim_ = 2 * (all_.size() - free_.size());
  }

  // The lowest numbers go out first, which spreads the live threads evenly over lanes.
  static bool higher_author(Seat* a, Seat* b) noexcept {
    return internals(*a).claims.horizon().self() > internals(*b).claims.horizon().self();
  }

  Author next_author() {
    if (last_author_ + 1 == author_of(beyond_every_horizon))
      throw std::length_error("proust: over a million threads at once");
    return ++last_author_;
  }

  Commons& commons_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Seat>> all_;
  std::vector<Seat*> free_;
  std::size_t next_reclaim_ = 4;
  Author last_author_ = system_author;
};

}  // namespace proust::PROUST_BUILD::detail
