#pragma once

#include <atomic>
#include <cstddef>
#include <mutex>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// A thread-safe list of values that live elsewhere. Joining and leaving are O(1) and allocate nothing.
template <class T>
class Roster {
 public:
  // Lists the value for as long as this lives.
  class Member {
   public:
    Member(Roster& roster, T& value) noexcept : roster_(roster), value_(value) {
      const std::lock_guard lock(roster_.mutex_);
      next_ = std::exchange(roster_.first_, this);
      if (next_ != nullptr) next_->link_ = &next_;
      roster_.size_.fetch_add(1, std::memory_order_relaxed);
    }
    Member(const Member&) = delete;
    Member& operator=(const Member&) = delete;
    ~Member() {
      const std::lock_guard lock(roster_.mutex_);
      *link_ = next_;
      if (next_ != nullptr) next_->link_ = link_;
      roster_.size_.fetch_sub(1, std::memory_order_relaxed);
    }

   private:
    friend Roster;

    Roster& roster_;
    T& value_;
    Member** link_ = &roster_.first_;  // what points to this
    Member* next_ = nullptr;
  };

  template <class Visit>
  void for_each(Visit visit) {
    const std::lock_guard lock(mutex_);
    for (Member* member = first_; member != nullptr; member = member->next_) visit(member->value_);
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_.load(std::memory_order_relaxed); }
  std::mutex& mutex() noexcept { return mutex_; }

 private:
  std::mutex mutex_;
  Member* first_ = nullptr;
  std::atomic<std::size_t> size_{0};
};

}  // namespace proust::PROUST_BUILD::detail
