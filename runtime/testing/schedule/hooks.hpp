// The runtime's hooks in an instrumented build; proust/support/hooks.hpp includes this.
#pragma once

#include <cstddef>

#include "testing/schedule/scheduler.hpp"

namespace proust::PROUST_BUILD::detail::hooks {

inline constexpr bool simulated = true;
inline constexpr bool miniature = true;
inline bool low_thresholds = false;

inline void step() { testing::Scheduler::step(); }
inline void idle() { testing::Scheduler::idle(); }
inline std::size_t threshold(std::size_t usual) { return low_thresholds ? usual >> 14 : usual; }

}  // namespace proust::PROUST_BUILD::detail::hooks
