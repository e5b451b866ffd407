// Conflict detection: the locations that one attempt relies on. docs/runtime-protocol.md has the argument.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "proust/core/commons.hpp"
#include "proust/core/hot_spot.hpp"
#include "proust/core/status.hpp"
#include "proust/core/validation_budget.hpp"
#include "proust/support/address_map.hpp"

namespace proust::PROUST_BUILD::detail {

// Invariant: every admitted call saw the state as of the attempt's start or the horizon's last move.
class Claims {
 public:
  Claims(Author self, Status& status, ContentionManager& manager, Commons& commons)
      : horizon_(self), status_(status), manager_(manager), commons_(commons) {
    outdated_.last_modified = beyond_every_horizon;
  }

  void begin() noexcept { holds_everything_ = manager_.has_priority(); }

  Horizon& horizon() noexcept { return horizon_; }
  [[nodiscard]] const Horizon& horizon() const noexcept { return horizon_; }
  HotSpot& hot_spot() noexcept { return hot_spot_; }
  [[nodiscard]] const AddressMap<Access>& accesses() const noexcept { return accesses_; }
  PROUST_INLINE Access& access(Location& location) { return accesses_.find_or_add(&location); }

  // Changes whenever the horizon moves, which outdates snapshots.
  [[nodiscard]] std::uint64_t epoch() const noexcept { return epoch_; }

  [[nodiscard]] bool has_updates() const noexcept { return has_updates_; }
  [[nodiscard]] bool holds_any() const noexcept { return holds_any_; }

  // If so, every further call must be visible, and nothing that the attempt has used can change.
  [[nodiscard]] bool holds_everything() const noexcept { return holds_everything_; }

  // Call this after looking at the state. True means that nothing conflicting has happened at the location
  // since the horizon, so the look was good. Otherwise catch up and look again.
  PROUST_INLINE bool admit(Access& access, Sides sides, bool update, bool visible) {
    const Location& location = *access.key;
    hooks::step();
    if (visible && without(sides, access.held) != Sides::none) hold(access, without(sides, access.held));
    if (!unopposed(location, access.held, sides) || !unchanged(location, sides)) [[unlikely]] {
      gather_news(access, sides);
      return false;
    }
    if (without(sides, access.updating) == Sides::none) return true;
    access.used = access.used | sides;
    if (update && (modifies(sides) || PROUST_RULE(stamp_observers))) {
      location.prepare_to_hold();
      enlist(access);
      access.updating = access.updating | sides;
      has_updates_ = true;
    }
    return true;
  }

  // admit() for an invisible read-only call, which mostly gets by with a cheaper record than an Access.
  PROUST_INLINE bool admit_reader(Location& location) {
    hooks::step();
    if (reads_ == recent_reads_.size() || !quiet(location)) [[unlikely]]
      return admit_reader_slowly(location);
    recent_reads_[reads_++] = &location;
    return true;
  }

  // Makes accesses() complete.
  void index_recent_reads() {
    for (; reads_ > 0; --reads_) {
      Access& entry = final_access(*recent_reads_[reads_ - 1]);
      entry.used = entry.used | Sides::observes;
    }
  }

  // Call this when admit() has refused, then validate, then move_horizon(). `round` counts the refusals of
  // one look, which a stream of commits could otherwise repeat forever.
  void prepare_to_catch_up(unsigned round) {
    if (round >= rounds_per_look && !manager_.has_priority()) {
      blame(*last_refused_);
      status_.unwind(AbortCause::stale);
    }
    if (budget_.take_survey(commons_.authors.size())) survey_authors();
  }

  void move_horizon() {
    ++epoch_;
    for (const Stamp stamp : news_) horizon_.extend_to(stamp);
    news_.clear();
  }

  // Invalidates references to any Access. If it fails at a repeatable one, that location becomes the
  // suspect: the caller either repeats the calls on it, or blames it for the abort.
  [[nodiscard, gnu::noinline]] bool try_validate() {
    if (holds_everything_) return true;
    if (!all_valid()) return false;
    const std::size_t locations = accesses_.size() + reads_;
    budget_.spend(locations);
    return !budget_.exhausted(locations) || hold_everything();
  }

  // Never repeats a call, so it is safe under a latch.
  void validate() {
    if (try_validate()) return;
    blame_suspect();
    status_.unwind(status_.cause);
  }

  // access() for a call that Repeats can make again, and for one that it cannot. A location is repeatable for
  // as long as only calls of the first kind have used it.
  PROUST_INLINE Access& repeatable_access(Location& location) {
    Access& entry = access(location);
    if (entry.used == Sides::none) entry.pending = this;
    return entry;
  }
  PROUST_INLINE Access& final_access(Location& location) {
    Access& entry = access(location);
    if (PROUST_RULE(keep_final_claims)) entry.pending = nullptr;
    return entry;
  }

  [[nodiscard]] bool has_suspect() const noexcept { return suspect_ != nullptr; }
  Location& take_suspect() noexcept { return *std::exchange(suspect_, nullptr); }
  void blame_suspect() noexcept {
    if (has_suspect()) blame(take_suspect());
  }
  static void blame(Location& location) noexcept { location.aborts.fetch_add(1, std::memory_order_relaxed); }

  // Stops relying on the repeatable accesses, and notes their stamps. What a failed commit holds, it keeps,
  // so that the repeats are undisturbed; but not if it is about to wait for another holder.
  void drop_repeatable() {
    const bool let_go = status_.cause == AbortCause::locked && !holds_any_;
    if (let_go) release(Release::untouched);
    first_to_hold_ = end_of_list;
    for (Access& access : accesses_) {
      if (let_go) access.held = Sides::none;
      if (access.pending == this && PROUST_RULE(replace_footprints))
        access.used = access.updating = Sides::none;
      if ((access.updating | access.held) != Sides::none) link(access);
    }
    for (const Access& access : accesses_) {
      if (access.pending == this) note_stamps(*access.key, Sides::both);
    }
  }

  // The first half of a commit. It never waits: a conflicting holder is most likely about to commit.
  PROUST_INLINE bool hold_updates_and_validate() noexcept {
    for (std::uint32_t next = first_to_hold_; next != end_of_list;) {
      Access& access = accesses_.begin()[next];
      next = access.next_to_hold;
      const Sides wanted = without(access.updating, access.held);
      if (wanted == Sides::none) continue;
      hooks::step();
      if (!access.key->try_hold(wanted, access.held)) [[unlikely]]
        return fail(access, AbortCause::locked);
      access.held = access.held | wanted;
    }
    return all_valid();
  }

  // A sleeper asks this after it has announced itself. Loading the state orders the two against a release.
  [[nodiscard]] bool any_changed() const noexcept {
    return std::any_of(accesses_.begin(), accesses_.end(), [this](const Access& access) {
      std::ignore = access.key->state.load();
      return !unchanged(*access.key, access.used);
    });
  }

  // Whether a commit could end a wait. None comes to an object that is gone.
  [[nodiscard]] bool any_alive() const noexcept {
    return std::any_of(accesses_.begin(), accesses_.end(),
                       [this](const Access& access) { return access.key != &vanished_; });
  }

  // Drops the recent reads of locations that are about to be destroyed. Each also needs forget().
  void forget_reads(const Location& first, const Location& last) noexcept {
    for (Location*& read : std::span(recent_reads_.data(), reads_)) {
      if (std::less()(read, &first) || std::less()(&last, read)) continue;
      read = unchanged(*read, Sides::observes) ? &vanished_ : &outdated_;
    }
  }

  // A change that the attempt has missed so far must still fail it. No one else uses the location any more.
  void forget(Location& location) noexcept {
    Access* access = accesses_.find(&location);
    if (access == nullptr) return;
    const bool valid = unchanged(location, access->used);
    accesses_.retire(*access, valid ? &vanished_ : &outdated_);
    access->used = valid ? Sides::none : Sides::observes;
    access->updating = access->held = Sides::none;
  }

  enum class Release {
    untouched,  // no object was changed
    restored,   // changes were undone, but an invisible reader may have seen them
    committed,
  };

  PROUST_INLINE void release(Release how) noexcept {
    for (std::uint32_t next = std::exchange(first_to_hold_, end_of_list); next != end_of_list;) {
      const Access& access = accesses_.begin()[next];
      next = access.next_to_hold;
      if (how != Release::committed && access.held == Sides::none) continue;
      Location& location = *access.key;
      const Sides changed = how == Release::untouched ? Sides::none : access.updating & access.held;
      hooks::step();
      if (changed != Sides::none && location.stamp(changed, horizon_.next_stamp()))
        hot_spot_.vote_for(location);
      hooks::step();
      if (location.release(access.held) && how == Release::committed && changed != Sides::none) [[unlikely]] {
        commons_.sleepers.wake_all_on(location);
      }
    }
    finished_.store(horizon_.last_written(), std::memory_order_release);
  }

  void clear() noexcept {
    accesses_.clear();
    reads_ = 0;
    suspect_ = nullptr;
    has_updates_ = holds_any_ = false;
    budget_.reset();
  }

 private:
  static constexpr unsigned rounds_per_look = 16;
  static constexpr std::uint32_t end_of_list = ~std::uint32_t{0};

  // Call this before an access first comes to update or hold anything.
  void enlist(Access& access) noexcept {
    if ((access.updating | access.held) == Sides::none) link(access);
  }

  void link(Access& access) noexcept {
    access.next_to_hold =
        std::exchange(first_to_hold_, static_cast<std::uint32_t>(&access - accesses_.begin()));
  }

  static bool unopposed(const Location& location, Sides held, Sides sides) noexcept {
    return ((location.state.load() - weight(held)) & Location::opponents(sides)) == 0;
  }
  static bool unopposed(const Access& access, Sides sides) noexcept {
    return unopposed(*access.key, access.held, sides);
  }

  // Holders stamp before they release, so this must follow unopposed().
  [[nodiscard]] PROUST_INLINE bool unchanged(const Location& location, Sides sides) const noexcept {
    hooks::step();
    return (!observes(sides) || horizon_.covers(location.last_modified.load(std::memory_order_acquire))) &&
           (!modifies(sides) || horizon_.covers(location.last_observed.load(std::memory_order_acquire)));
  }

  // Whether an observer that holds nothing here would pass.
  [[nodiscard]] PROUST_INLINE bool quiet(const Location& location) const noexcept {
    return (location.state.load() & Location::opponents(Sides::observes)) == 0 &&
           unchanged(location, Sides::observes);
  }

  [[gnu::noinline]] bool admit_reader_slowly(Location& location) {
    if (reads_ == recent_reads_.size()) index_recent_reads();
    return admit(final_access(location), Sides::observes, false, false);
  }

  // For a recent read that is not quiet, perhaps only because of this attempt's own holds.
  [[gnu::noinline]] bool still_valid(Location& location) noexcept {
    const Access* own = accesses_.find(&location);
    const Access read{&location, nullptr, Sides::observes, Sides::none,
                      own == nullptr ? Sides::none : own->held};
    if (!unopposed(read, Sides::observes)) return fail(read, AbortCause::locked);
    return unchanged(location, Sides::observes) || fail(read, AbortCause::stale);
  }

  // Both stamps are nearly always within the horizon. Testing for that spares a branch on the sides, which no
  // processor could predict.
  PROUST_INLINE bool all_valid() noexcept {
    for (const Access& access : accesses_) {
      hooks::step();
      if (!unopposed(access, access.used)) [[unlikely]]
        return fail(access, AbortCause::locked);
      if (!unchanged(*access.key, Sides::both) && !unchanged(*access.key, access.used)) [[unlikely]] {
        return fail(access, AbortCause::stale);
      }
    }
    for (std::size_t i = 0, reads = reads_; i < reads; ++i) {
      hooks::step();
      if (!quiet(*recent_reads_[i]) && !still_valid(*recent_reads_[i])) [[unlikely]]
        return false;
    }
    return true;
  }

  [[gnu::noinline]] void hold(Access& access, Sides wanted) {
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
    enlist(access);
    access.held = access.held | wanted;
    holds_any_ = true;
  }

  [[gnu::noinline]] bool hold_everything() {
    index_recent_reads();
    for (Access& access : accesses_) {
      const Sides wanted = without(access.used, access.held);
      if (wanted == Sides::none || access.key == &vanished_) continue;
      hooks::step();
      if (PROUST_RULE(hold_before_trusting)) hold(access, wanted);
    }
    holds_everything_ = all_valid();
    return holds_everything_;
  }

  [[gnu::noinline]] void survey_authors() {
    commons_.authors.for_each(
        [this](const std::atomic<Stamp>& finished) { note(finished.load(std::memory_order_acquire)); });
  }

  void note(Stamp stamp) {
    if (!horizon_.covers(stamp)) news_.push_back(stamp);
  }

  [[gnu::noinline]] void gather_news(const Access& access, Sides sides) {
    last_refused_ = access.key;
    if (observes(sides)) hot_spot_.vote_against(*access.key, sides);
    wait_briefly(access, [&] { return unopposed(access, sides); });
    note_stamps(*access.key, sides);
  }

  void note_stamps(const Location& location, Sides sides) {
    if (observes(sides)) note(location.last_modified.load(std::memory_order_acquire));
    if (modifies(sides)) note(location.last_observed.load(std::memory_order_acquire));
  }

  template <class Done>
  void wait_briefly(const Access& access, Done done) {
    if (done()) return;
    const unsigned patience = manager_.patience(holds_any_);
    for (Waiter waiter; waiter.pauses() < patience;) {
      waiter.pause_longer();
      if (done()) return;
    }
    blame(*access.key);
    status_.unwind(AbortCause::locked);
  }

  [[gnu::noinline]] bool fail(const Access& access, AbortCause cause) noexcept {
    suspect_ = access.key;
    if (access.pending != this) blame_suspect();
    status_.cause = cause;
    news_.clear();
    return false;
  }

  AddressMap<Access> accesses_;
  Horizon horizon_;
  HotSpot hot_spot_;
  std::uint32_t first_to_hold_ = end_of_list;
  bool has_updates_ = false;
  bool holds_any_ = false;
  bool holds_everything_ = false;
  ValidationBudget budget_;
  std::atomic<Stamp> finished_{0};
  std::uint64_t epoch_ = 0;
  Status& status_;
  ContentionManager& manager_;
  Commons& commons_;
  std::size_t reads_ = 0;
  std::array<Location*, hooks::simulated ? 4 : 1024> recent_reads_{};  // may repeat; indexed when full
  Location* last_refused_ = nullptr;
  Location* suspect_ = nullptr;
  std::vector<Stamp> news_;  // seen but not yet covered; any later validation may extend the horizon to them
  Location vanished_;  // these two stand in for destroyed locations: one never changes, and one always has
  Location outdated_;
  Roster<const std::atomic<Stamp>>::Member author_{commons_.authors, finished_};
};

}  // namespace proust::PROUST_BUILD::detail
