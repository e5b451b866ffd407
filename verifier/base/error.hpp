#pragma once

#include <stdexcept>

namespace proust {

/// The user's input is at fault. The message is complete: it names the cause and the place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace proust
