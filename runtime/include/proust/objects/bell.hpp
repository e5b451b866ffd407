#pragma once

#include "proust/core/threads.hpp"

namespace proust::PROUST_BUILD::detail {

// A Bell as the member of an object, which a body may destroy.
struct ObjectBell : Bell {
  ObjectBell() = default;
  ObjectBell(const ObjectBell&) = delete;
  ObjectBell& operator=(const ObjectBell&) = delete;
  ~ObjectBell() {
    for_each_open_attempt([this](Transaction& tx) { tx.waiting.forget(*this); });
  }
};

}  // namespace proust::PROUST_BUILD::detail
