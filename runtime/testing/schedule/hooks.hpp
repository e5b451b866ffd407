// The runtime's hooks in an instrumented build; proust/support/hooks.hpp includes this.
#pragma once

#include <optional>

#include "testing/schedule/scheduler.hpp"

namespace proust::PROUST_BUILD::detail::hooks {

inline constexpr bool simulated = true;
inline std::optional<Rule> broken_rule;

inline void step() { testing::Scheduler::step(); }
inline void idle() { testing::Scheduler::idle(); }
inline bool keeps(Rule rule) { return broken_rule != rule; }

}  // namespace proust::PROUST_BUILD::detail::hooks
