#pragma once

#include <atomic>
#include <type_traits>
#include <utility>

#include "proust/core/threads.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

// The wrapped object, and whether a failed rollback has left it in a state that no transaction may see.
template <class Base>
class Target {
 public:
  template <class... Args>
  explicit Target(std::in_place_t /*tag*/, Args&&... args) : base_(std::forward<Args>(args)...) {}

  [[nodiscard]] const Home& home() const noexcept { return home_; }
  [[nodiscard]] const Base& base() const noexcept { return base_; }

  // Poisoning precedes the release of locations, so a check after claiming them cannot miss it.
  [[nodiscard]] bool poisoned() const noexcept { return poisoned_.load(std::memory_order_acquire); }
  void expect_healthy() const {
    if (poisoned()) [[unlikely]]
      throw Poisoned();
  }

  template <class Edit>
  PROUST_INLINE void apply(Edit& edit) {
    try {
      edit.apply(base_);
    } catch (const Poisoned&) {
      poison();
      throw;
    }
  }

  // The one place where lazy edits save old values for snapshots.
  template <class Memo, class Edit, class Past = typename PastOf<Base, Memo>::type>
  void keep_and_change([[maybe_unused]] Moment& moment, [[maybe_unused]] const Edit& edit,
                       const Change& change) const {
    if constexpr (!std::is_void_v<Past>) {
      const auto keep = [&] {
        hooks::step();
        if (!change.undoes) moment.try_to_keep([&] { moment.past_of<Past>(this, base_).keep(base_, edit); });
        hooks::step();
      };
      if (!PROUST_RULE(keep_before_changing)) return change(), keep();
      keep();
      if constexpr (requires(Past& past) { past.follow(edit, change, moment); }) {
        if (Past* past = moment.find<Past>(this)) return past->follow(edit, change, moment);
      }
    }
    change();
  }

  template <class Edit>
  void undo(Edit& edit) noexcept {
    if constexpr (requires { edit.undo(base_); }) {
      try {
        edit.undo(base_);
      } catch (...) {
        poison();
      }
    } else {
      poison();
    }
  }

 private:
  void poison() noexcept { poisoned_.store(true, std::memory_order_release); }

  Home home_;  // first, where a module of any version finds it
  std::atomic<bool> poisoned_{false};
  Base base_;
};

// A lazy edit in the journal. Once its object is gone, the log has no target and the step does nothing.
template <class Log, class Memo, class Edit, bool compares>
struct LazyStep : Record {
  static constexpr bool repeatable = compares;

  template <class MakeEdit>
  PROUST_INLINE LazyStep(Log& owner, MakeEdit& make_edit) : log(owner), edit(make_edit()) {}

  PROUST_INLINE void install() {
    if (auto* target = log.target()) target->expect_healthy(), target->apply(edit);
  }
  void uninstall() noexcept {
    if (auto* target = log.target()) target->undo(edit);
  }
  void keep(Moment& moment, const Change& change) const {
    log.target() == nullptr ? change() : log.target()->template keep_and_change<Memo>(moment, edit, change);
  }

  Log& log;
  Edit edit;
};

}  // namespace proust::PROUST_BUILD::detail
