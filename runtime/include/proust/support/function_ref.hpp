#pragma once

#include <concepts>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// Refers to a function object, so that cold code is compiled once and not for each caller.
template <class Signature>
class FunctionRef;

template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <std::invocable<Args...> Function>
  FunctionRef(const Function& function) noexcept
      : function_(&function), call_([](const void* self, Args... args) -> Result {
          return (*static_cast<const Function*>(self))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return call_(function_, std::forward<Args>(args)...); }

 private:
  const void* function_;
  Result (*call_)(const void*, Args...);
};

}  // namespace proust::PROUST_BUILD::detail
