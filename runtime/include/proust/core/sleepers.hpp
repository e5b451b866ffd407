#pragma once

#include <mutex>
#include <utility>

#include "proust/core/location.hpp"
#include "proust/support/address_map.hpp"
#include "proust/support/signal.hpp"

namespace proust::PROUST_BUILD::detail {

// A transaction that called retry. Commits touch the shared list only when they release a watched location.
class Sleeper {
 public:
  // A commit to any of `accesses` from now on ends sleep(). The map must not change while this object lives.
  explicit Sleeper(const AddressMap<Access>& accesses) noexcept : accesses_(accesses) {
    const std::lock_guard lock(mutex_);
    next_ = std::exchange(first_, this);
    if (next_ != nullptr) next_->previous_ = this;
    for (const Access& access : accesses) access.key->state.fetch_or(Location::watched);
  }

  Sleeper(const Sleeper&) = delete;
  Sleeper& operator=(const Sleeper&) = delete;

  ~Sleeper() {
    const std::lock_guard lock(mutex_);
    (previous_ != nullptr ? previous_->next_ : first_) = next_;
    if (next_ != nullptr) next_->previous_ = previous_;
  }

  void sleep(Deadline deadline) noexcept { signal_.wait(deadline); }

  [[gnu::noinline]] static void wake_all_on(Location& location) noexcept {
    const std::lock_guard lock(mutex_);
    location.state.fetch_and(~Location::watched);
    for (Sleeper* sleeper = first_; sleeper != nullptr; sleeper = sleeper->next_) {
      if (sleeper->accesses_.find(&location) != nullptr) sleeper->signal_.raise();
    }
  }

 private:
  static inline std::mutex mutex_;
  static inline Sleeper* first_ = nullptr;

  const AddressMap<Access>& accesses_;
  Signal signal_;
  Sleeper* previous_ = nullptr;
  Sleeper* next_ = nullptr;
};

}  // namespace proust::PROUST_BUILD::detail
