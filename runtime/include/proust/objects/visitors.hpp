#pragma once

#include <functional>
#include <type_traits>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// Calls the visitor of a for_each_while, and returns whether it wants more.
template <class Visit, class... Args>
PROUST_INLINE inline bool goes_on([[maybe_unused]] Visit& visit, [[maybe_unused]] const Args&... args) {
  constexpr bool answers = std::is_constructible_v<bool, std::invoke_result_t<Visit&, const Args&...>>;
  static_assert(answers, "proust: the function of for_each_while must return whether to go on");
  if constexpr (answers) return static_cast<bool>(std::invoke(visit, args...));
  return false;
}

}  // namespace proust::PROUST_BUILD::detail
