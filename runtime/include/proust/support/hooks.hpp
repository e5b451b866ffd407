// The seam through which the deterministic scheduler drives the runtime. In an ordinary build every hook is
// an empty constant expression. An instrumented build lives in another inline namespace, so the two never
// mix.
#pragma once

#include <cstddef>

#include "proust/support/inlining.hpp"
#include "proust/support/requirements.hpp"

#ifdef PROUST_HOOKS_HEADER
#define PROUST_BUILD inline instrumented
#define PROUST_BEACON "proust_instrumented_beacon"
#else
#define PROUST_BUILD inline production
#define PROUST_BEACON "proust_beacon"
#endif

#ifdef PROUST_HOOKS_HEADER
#include PROUST_HOOKS_HEADER
#else
namespace proust::PROUST_BUILD::detail::hooks {

inline constexpr bool simulated = false;  // threads are logical ones, which must wait through idle()
inline constexpr bool miniature = false;  // nodes and tables are tiny, so that a short test makes them grow
constexpr void step() {}                  // shared memory is about to be accessed
constexpr void idle() {}                  // the thread is waiting for another
constexpr std::size_t threshold(std::size_t usual) { return usual; }  // tests lower it, to reach rare paths

}  // namespace proust::PROUST_BUILD::detail::hooks
#endif

// PROUST_RULE names a step of the protocol, and PROUST_SEAM a place at which a wrong version can take over.
// Only the tests define them otherwise, to show that the checker notices each step that is left out.
#ifndef PROUST_RULE
#define PROUST_RULE(name) true
#define PROUST_SEAM(name, ...) static_cast<void>(0)
#endif
