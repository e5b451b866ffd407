#pragma once

#include <cstddef>
#include <exception>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/support/arena.hpp"
#include "proust/support/cancellation.hpp"

namespace proust::PROUST_BUILD::detail {

// The commit and abort hooks of one attempt.
class Callbacks {
 public:
  enum class When { commit, abort, always, never };

  template <class Function>
  void add(Arena& arena, When when, Function&& function) {
    using Stored = std::decay_t<Function>;
    Stored& stored = arena.emplace([&] { return Stored(std::forward<Function>(function)); });
    hooks_.push_back({[](void* self) { (*static_cast<Stored*>(self))(); }, &stored, when});
  }

  [[nodiscard]] bool empty() const noexcept { return hooks_.empty(); }
  [[nodiscard]] std::size_t mark() const noexcept { return hooks_.size(); }

  // The part of the attempt since `mark` has aborted, whatever becomes of the rest.
  void roll_back_to(std::size_t mark) noexcept {
    for (; mark < hooks_.size(); ++mark) {
      When& when = hooks_[mark].when;
      if (when == When::commit) when = When::never;
      if (when == When::abort) when = When::always;
    }
  }

  // Runs the abort hooks that are due, newest first, then the commit hooks, oldest first. All run even if
  // some throw, or the thread is cancelled; the first exception is returned.
  [[nodiscard, gnu::noinline]] std::exception_ptr run(bool committed) noexcept {
    const Uncancellable guard;
    if (!committed) roll_back_to(0);
    std::exception_ptr first_error;
    const auto run_if = [&](const Hook& hook, When due) {
      try {
        if (hook.when == due) hook.call(hook.function);
      } catch (...) {
        if (!first_error) first_error = std::current_exception();
      }
    };
    for (std::size_t i = hooks_.size(); i-- > 0;) run_if(hooks_[i], When::always);
    for (const Hook& hook : hooks_) run_if(hook, When::commit);
    hooks_.clear();
    return first_error;
  }

 private:
  struct Hook {
    void (*call)(void*);
    void* function;
    When when;
  };

  std::vector<Hook> hooks_;
};

}  // namespace proust::PROUST_BUILD::detail
