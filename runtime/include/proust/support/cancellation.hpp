// pthread_cancel unwinds a thread from a call that blocks. That ends the process if the unwinding meets
// noexcept code, or a handler that does not throw it on.
#pragma once

#include <pthread.h>

#include <exception>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// While this lives, a request to cancel the thread stays pending.
class Uncancellable {
 public:
  Uncancellable() noexcept { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before_); }
  Uncancellable(const Uncancellable&) = delete;
  Uncancellable& operator=(const Uncancellable&) = delete;
  ~Uncancellable() { pthread_setcancelstate(before_, &before_); }

 private:
  int before_ = PTHREAD_CANCEL_ENABLE;
};

// For a catch (...). What unwinds a thread that is cancelled, or that exits, is no C++ exception.
inline bool caught_end_of_thread() noexcept { return !std::current_exception(); }

}  // namespace proust::PROUST_BUILD::detail
