// Conflict detection: the locations that one attempt relies on. docs/runtime-protocol.md has the argument.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "proust/core/contention.hpp"
#include "proust/core/location.hpp"
#include "proust/core/sleepers.hpp"
#include "proust/core/status.hpp"

namespace proust::inline PROUST_BUILD::detail {

// Invariant: every admitted call saw the state as of the moment when the horizon last moved, or the attempt
// began.
class Claims {
 public:
  Claims(Author self, Status& status, ContentionManager& manager)
      : horizon_(self), status_(status), manager_(manager) {}

  Horizon& horizon() noexcept { return horizon_; }
  [[nodiscard]] const AddressMap<Access>& accesses() const noexcept { return accesses_; }
  [[gnu::always_inline]] Access& access(Location& location) { return accesses_.find_or_add(&location); }

  // Changes whenever the horizon moves, which outdates snapshots.
  [[nodiscard]] std::uint64_t epoch() const noexcept { return epoch_; }

  [[nodiscard]] bool has_updates() const noexcept { return has_updates_; }

  // Call this after looking at the state. True means that nothing conflicting has happened at the location
  // since the horizon, so the look was good. Otherwise call catch_up() and look again.
  [[gnu::always_inline]] bool admit(Access& access, Sides sides, bool update, bool visible) {
    hooks::step();
    if (visible && without(sides, access.held) != Sides::none) hold(access, without(sides, access.held));
    if (!unopposed(access, sides) || !unchanged(*access.key, sides)) [[unlikely]] {
      gather_news(access, sides);
      return false;
    }
    access.used = access.used | sides;
    if (update && (modifies(sides) || hooks::keeps(Rule::stamp_observers))) {
      access.updating = access.updating | sides;
      has_updates_ = true;
    }
    return true;
  }

  // Moves the horizon past what admit() found. `round` counts the calls for one look, which a stream of
  // commits could otherwise repeat forever.
  [[gnu::noinline]] void catch_up(unsigned round) {
    if (round >= rounds_per_look && !manager_.has_priority()) {
      blame(*last_refused_);
      status_.unwind(AbortCause::stale);
    }
    if (!all_valid()) status_.unwind(status_.cause);
    ++epoch_;
    for (const Stamp stamp : news_) horizon_.extend_to(stamp);
    news_.clear();
  }

  void validate() {
    if (!all_valid()) status_.unwind(status_.cause);
  }

  // The first half of a commit. It never waits: a conflicting holder is most likely about to commit.
  bool hold_updates_and_validate() noexcept {
    for (Access& access : accesses_) {
      const Sides wanted = without(access.updating, access.held);
      if (wanted == Sides::none) continue;
      hooks::step();
      if (!access.key->try_hold(wanted, access.held)) [[unlikely]]
        return fail(access, AbortCause::locked);
      access.held = access.held | wanted;
      holds_any_ = true;
    }
    return all_valid();
  }

  [[nodiscard]] bool any_changed() const noexcept {
    return std::any_of(accesses_.begin(), accesses_.end(),
                       [this](const Access& access) { return !unchanged(*access.key, access.used); });
  }

  enum class Release {
    untouched,  // no object was changed
    restored,   // changes were undone, but an invisible reader may have seen them
    committed,
  };

  void release(Release how) noexcept {
    if (!holds_any_) return;
    for (const Access& access : accesses_) {
      if (access.held == Sides::none) continue;
      const Sides changed = how == Release::untouched ? Sides::none : access.updating & access.held;
      hooks::step();
      if (changed != Sides::none) access.key->stamp(changed, horizon_.next_stamp());
      hooks::step();
      if (access.key->release(access.held) && how == Release::committed && changed != Sides::none) {
        Sleeper::wake_all_on(*access.key);
      }
    }
    holds_any_ = false;
  }

  void clear() noexcept {
    accesses_.clear();
    has_updates_ = false;
  }

 private:
  static constexpr unsigned rounds_per_look = 16;

  static bool unopposed(const Access& access, Sides sides) noexcept {
    return ((access.key->state.load() - Location::weight(access.held)) & Location::opponents(sides)) == 0;
  }

  // Holders stamp before they release, so this must follow unopposed().
  [[nodiscard]] bool unchanged(const Location& location, Sides sides) const noexcept {
    hooks::step();
    return (!observes(sides) || horizon_.covers(location.last_modified.load(std::memory_order_acquire))) &&
           (!modifies(sides) || horizon_.covers(location.last_observed.load(std::memory_order_acquire)));
  }

  bool all_valid() noexcept {
    for (const Access& access : accesses_) {
      hooks::step();
      if (!unopposed(access, access.used)) [[unlikely]]
        return fail(access, AbortCause::locked);
      if (!unchanged(*access.key, access.used)) [[unlikely]]
        return fail(access, AbortCause::stale);
    }
    return true;
  }

  void hold(Access& access, Sides wanted) {
    Location& location = *access.key;
    if (!location.try_hold(wanted, access.held)) [[unlikely]] {
      if (manager_.has_priority()) {
        location.state.fetch_or(Location::reserved);
        for (Waiter waiter; !location.try_hold(wanted, access.held, 0);) waiter.pause();
        location.state.fetch_and(~Location::reserved);
      } else {
        wait_briefly(access, [&] { return location.try_hold(wanted, access.held); });
      }
    }
    access.held = access.held | wanted;
    holds_any_ = true;
  }

  [[gnu::noinline]] void gather_news(const Access& access, Sides sides) {
    last_refused_ = access.key;
    wait_briefly(access, [&] { return unopposed(access, sides); });
    const auto note = [this](Stamp stamp) {
      if (!horizon_.covers(stamp)) news_.push_back(stamp);
    };
    if (observes(sides)) note(access.key->last_modified.load(std::memory_order_acquire));
    if (modifies(sides)) note(access.key->last_observed.load(std::memory_order_acquire));
  }

  template <class Done>
  void wait_briefly(const Access& access, Done done) {
    if (done()) return;
    const unsigned patience = manager_.patience(holds_any_);
    for (Waiter waiter; waiter.pauses() < patience;) {
      waiter.pause();
      if (done()) return;
    }
    blame(*access.key);
    status_.unwind(AbortCause::locked);
  }

  static void blame(Location& location) noexcept { location.aborts.fetch_add(1, std::memory_order_relaxed); }

  [[gnu::noinline]] bool fail(const Access& access, AbortCause cause) noexcept {
    blame(*access.key);
    status_.cause = cause;
    news_.clear();
    return false;
  }

  AddressMap<Access> accesses_;
  Horizon horizon_;
  bool has_updates_ = false;
  bool holds_any_ = false;
  std::uint64_t epoch_ = 0;
  Status& status_;
  ContentionManager& manager_;
  Location* last_refused_ = nullptr;
  std::vector<Stamp> news_;  // seen but not yet covered; any later validation may extend the horizon to them
};

}  // namespace proust::inline PROUST_BUILD::detail
