// The runtime's hooks in an instrumented build; proust/support/hooks.hpp includes this.
#pragma once

#include <cstddef>

#include "testing/schedule/scheduler.hpp"

namespace proust::PROUST_BUILD::detail::hooks {

inline constexpr bool simulated = true;
inline bool low_thresholds = false;
inline std::size_t simulated_cpus = 0;  // a power of two, or 0 for as many as there are lanes

inline void step() { testing::Scheduler::step(); }
inline void idle() { testing::Scheduler::idle(); }
inline std::size_t threshold(std::size_t usual) { return low_thresholds ? usual >> 14 : usual; }
inline std::size_t shares(std::size_t lanes) { return simulated_cpus == 0 ? lanes : simulated_cpus; }

}  // namespace proust::PROUST_BUILD::detail::hooks
