// The runtime's hooks in a simulation; proust/support/hooks.hpp includes this.
#pragma once

#include <cstddef>

namespace proust::PROUST_BUILD::detail::hooks {

inline constexpr bool simulated = true;
inline constexpr bool miniature = false;

void step();
void idle();
constexpr std::size_t threshold(std::size_t usual) { return usual; }

}  // namespace proust::PROUST_BUILD::detail::hooks
