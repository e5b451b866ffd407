// Checks for programs that must build against any release with one compiler command.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <initializer_list>

inline void expect(bool holds, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: this does not hold\n", file, line);
  std::abort();
}

template <class Error, class Action>
bool throws(Action action) {
  try {
    action();
  } catch (const Error&) {
    return true;
  }
  return false;
}

// Thrown by a body to roll it back.
struct Cancelled : std::exception {};

inline int run_all(std::initializer_list<void (*)()> checks) noexcept {
  for (const auto check : checks) check();
  return 0;
}
