// The seam through which the deterministic scheduler drives the runtime. In an ordinary build every hook is
// an empty constant expression. An instrumented build lives in another inline namespace, so the two never
// mix.
#pragma once

#include "proust/support/requirements.hpp"

#ifdef PROUST_HOOKS_HEADER
#define PROUST_BUILD inline instrumented
#else
#define PROUST_BUILD inline production
#endif

namespace proust::PROUST_BUILD::detail {

// The steps of the protocol that docs/runtime-protocol.md numbers, so that tests can show each to be needed.
enum class Rule {
  reevaluate_footprint,
  check_after_look,
  refresh_snapshot,
  log_every_update,
  stamp_observers,
};

}  // namespace proust::PROUST_BUILD::detail

#ifdef PROUST_HOOKS_HEADER
#include PROUST_HOOKS_HEADER
#else
namespace proust::PROUST_BUILD::detail::hooks {

inline constexpr bool simulated = false;
constexpr void step() {}  // shared memory is about to be accessed
constexpr void idle() {}  // the thread is waiting for another
constexpr bool keeps(Rule /*rule*/) { return true; }

}  // namespace proust::PROUST_BUILD::detail::hooks
#endif
