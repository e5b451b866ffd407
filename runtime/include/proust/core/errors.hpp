#pragma once

#include <stdexcept>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD {

// The program used the library in a way that cannot work; what() says how.
class [[gnu::visibility("default")]] UsageError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

// A change to an object could not be taken back, so the object refuses all further calls, and its poisoned()
// is true. That never happens to a Ref, a Counter or a Queue.
class [[gnu::visibility("default")]] Poisoned : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override {
    return "proust: this object is unusable, because an update to it could not be rolled back";
  }
};

}  // namespace proust::PROUST_BUILD
