// Conflict detection: the locations that one attempt relies on. docs/internals/protocol.md has the argument.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "proust/core/claim_set.hpp"
#include "proust/core/commons.hpp"
#include "proust/core/hot_spot.hpp"
#include "proust/core/status.hpp"
#include "proust/core/validation_budget.hpp"

namespace proust::PROUST_BUILD::detail {

// Invariant: every admitted call saw the state as of the attempt's start or the horizon's last move.
class Claims {
 public:
  Claims(Author self, Status& status, ContentionManager& manager, Commons& commons)
      : horizon_(self), status_(status), manager_(manager), commons_(commons) {}

  Claims(const Claims&) = delete;
  Claims& operator=(const Claims&) = delete;

  // For an attempt that holds all that it has used so far, as a new one does.
  void start_holding_everything() noexcept {
    holds_everything_ = true;
    divert();
    if (notes_ != nullptr) notes_->note_holding_everything();
  }

  // For a ConflictLog: notes each further claim of the attempt, and each failed check. Index first.
  void take_notes(Watch::Member& notes) noexcept {
    divert();
    notes_ = &notes;
  }
  [[nodiscard]] Notes* notes() const noexcept { return notes_; }

  Horizon& horizon() noexcept { return horizon_; }
  [[nodiscard]] const Horizon& horizon() const noexcept { return horizon_; }
  HotSpot& hot_spot() noexcept { return hot_spot_; }
  [[nodiscard]] const AddressMap<Access>& accesses() const noexcept { return used_.items; }

  // Changes whenever the horizon moves, which outdates snapshots.
  [[nodiscard]] std::uint64_t epoch() const noexcept { return epoch_; }

  [[nodiscard]] bool has_updates() const noexcept { return has_updates_; }
  [[nodiscard]] bool holds_any() const noexcept { return holds_any_; }

  // If so, every further call must be visible, and nothing that the attempt has used can change.
  [[nodiscard]] bool holds_everything() const noexcept { return holds_everything_; }

  // Call this after looking at the state. It returns the location's item if nothing conflicting has happened
  // there since the horizon, so that the look was good. Otherwise catch up and look again. Items move as
  // others come.
  PROUST_INLINE Access* admit(Location& location, Claim claim) {
    hooks::step();
    if (claim.visible || diverted_ || !location.quiet(horizon_, claim.sides)) [[unlikely]]
      return admit_slowly(location, claim.sides, claim.update, claim.visible, claim.repeatable);
    return &record(location, claim);
  }

  // admit() for an optimistic read-only call that is never repeated, which needs no item and so no search.
  PROUST_INLINE bool admit_reader(Location& location) {
    hooks::step();
    if (!location.quiet(horizon_, Sides::observes) || used_.reads.full()) [[unlikely]]
      return admit_recent_slowly(location, Sides::observes);
    used_.reads.push(location);
    return true;
  }

  // The same for an optimistic, lazy update in mode `wr`.
  PROUST_INLINE bool admit_writer(Location& location) {
    hooks::step();
    if (!location.quiet(horizon_, Sides::both) || used_.writes.full()) [[unlikely]]
      return admit_recent_slowly(location, Sides::both);
    if (*used_.writes.newest() != &location) used_.writes.push(location);
    used_.absorb_read(location);
    expect_to_hold(location);
    return true;
  }

  // The attempt cannot take effect in the past, so its commit must validate even if it has nothing to write.
  void commit_as_update() noexcept { has_updates_ = true; }

  // Makes accesses() complete.
  void index_recent() { used_.index(); }

  // Call this when admit() has refused, then validate, then move_horizon(). `round` counts the refusals of
  // one look, which a stream of commits could otherwise repeat forever.
  void prepare_to_catch_up(unsigned round) {
    if (round >= rounds_per_look && !manager_.has_priority()) {
      inquire({last_refused_}, AbortCause::stale);
      blame(*last_refused_);
      status_.unwind(AbortCause::stale);
    }
    if (budget_.take_survey(commons_.authors.size()) || round == rounds_before_survey) survey_authors();
  }

  void move_horizon() {
    ++epoch_;
    for (const Stamp stamp : news_) horizon_.extend_to(stamp);
    news_.clear();
  }

  // Invalidates references to any Access. If it fails at a repeatable one, that location becomes the
  // suspect: the caller either repeats the calls on it, or blames it for the abort.
  [[nodiscard, gnu::noinline]] bool try_validate() {
    if (holds_everything()) return true;
    if (!all_valid()) return false;
    budget_.spend(used_.size());
    return !budget_.exhausted(used_.size()) || hold_everything();
  }

  // Never repeats a call, so it is safe under a latch.
  void validate() {
    if (try_validate()) return;
    blame_suspect();
    status_.unwind(status_.cause);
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
    if (notes_ != nullptr) notes_->drop_repeatable();
    if (status_.cause == AbortCause::locked && !holds_any_) release(Release::untouched);
    for (Access& access : used_.items) {
      if (access.repeatable && PROUST_RULE(replace_footprints)) access.used = access.updating = Sides::none;
    }
    for (const Access& access : used_.items) {
      if (access.repeatable) note_stamps(*access.key, Sides::both);
    }
  }

  // The first half of a commit. It never waits: a conflicting holder is most likely about to commit.
  PROUST_INLINE bool hold_updates_and_validate() {
    if (used_.hold_writes(horizon_) && hold_items_and_check_reads()) [[likely]]
      return true;
    return hold_writes_as_items();
  }

  // A sleeper asks this after it has announced itself. Loading the state orders the two against a release.
  [[nodiscard]] bool any_changed() const noexcept {
    return std::any_of(used_.items.begin(), used_.items.end(), [this](const Access& access) {
      std::ignore = access.key->state.load();
      return !access.key->unchanged(horizon_, access.used);
    });
  }

  [[nodiscard]] bool any_alive() const noexcept { return used_.any_alive(); }
  void forget(Location& location) noexcept { used_.forget(location, horizon_); }

  enum class Release {
    untouched,  // no object was changed
    restored,   // changes were undone, but an invisible reader may have seen them
    committed,
  };

  PROUST_INLINE void release(Release how) noexcept {
    const Sides written = how == Release::untouched ? Sides::none : Sides::both;
    used_.release_writes([&](Location& location) PROUST_INLINE {
      let_go(location, Sides::both, written, how == Release::committed);
    });
    if (!used_.items.empty()) release_items(written, how == Release::committed);
    publish_stamps();
  }

  // Lets a survey cover all the stamps that this thread has written. Their changes must be complete.
  void publish_stamps() noexcept {
    if (horizon_.running_out()) [[unlikely]]
      status_.note_event();
    finished_.store(horizon_.last_written(), std::memory_order_release);
  }

  PROUST_INLINE void clear() noexcept {
    has_updates_ = false;
    budget_.reset();
    used_.clear();
  }

  // The rest of clear(), which only an eventful attempt needs.
  void clear_events() noexcept {
    used_.reads.open();
    used_.writes.open();
    suspect_ = nullptr;
    notes_ = nullptr;
    holds_any_ = holds_everything_ = diverted_ = false;
  }

 private:
  static constexpr unsigned rounds_per_look = 16;
  static constexpr unsigned rounds_before_survey = 3;  // after it, only new commits can refuse the look

  PROUST_INLINE Access& record(Location& location, Claim claim) {
    claim.update = claim.update && (modifies(claim.sides) || PROUST_RULE(stamp_observers));
    Access& access = used_.record(location, claim);
    if (!claim.update) return access;
    if (observes(claim.sides) && !claim.repeatable) used_.absorb_read(location);
    expect_to_hold(location);
    return access;
  }

  PROUST_INLINE void expect_to_hold(const Location& location) noexcept {
    location.prepare_to_hold();
    has_updates_ = true;
  }

  // It takes the claim in pieces, which the caller would otherwise put together on its fast path too.
  [[gnu::noinline]] Access* admit_slowly(Location& location, Sides sides, bool update, bool visible,
                                         bool repeatable) {
    const Claim claim{sides, update, visible, repeatable};
    Access& access = used_.items.find_or_add(&location);
    if (notes_ != nullptr) notes_->note_use(location, sides, update, repeatable);
    if (const Sides wanted = without(claim.sides, access.held);
        wanted != Sides::none && (claim.visible || holds_everything_))
      hold(access, wanted);
    if (access.unopposed(claim.sides) && location.unchanged(horizon_, claim.sides)) [[likely]] {
      if (notes_ != nullptr) notes_->note_admission(visible || holds_everything_);
      return &record(location, claim);
    }
    last_refused_ = &location;
    if (observes(claim.sides)) hot_spot_.vote_against(location, claim.sides);
    wait_briefly(access, [&] { return access.unopposed(claim.sides); });
    note_stamps(location, claim.sides);
    return nullptr;
  }

  // Sends each further claim through admit_slowly().
  void divert() noexcept {
    diverted_ = true;
    status_.note_event();
    used_.reads.close();
    used_.writes.close();
  }

  void inquire(const Access& access, AbortCause cause) noexcept {
    if (notes_ != nullptr) notes_->inquire(access, horizon_, cause == AbortCause::stale);
  }

  [[gnu::noinline]] bool admit_recent_slowly(Location& location, Sides sides) {
    if (used_.reads.full() || used_.writes.full()) used_.index();
    return admit_slowly(location, sides, modifies(sides), false, false) != nullptr;
  }

  // For a recent claim that is not quiet, perhaps only because of this attempt's own holds.
  [[gnu::noinline]] bool still_valid(Location& location, Sides sides) noexcept {
    if (used_.holds_writes() && used_.writes.contains(location)) return true;
    const Access* own = used_.items.find(&location);
    const Access recent{&location, nullptr, sides, Sides::none, own == nullptr ? Sides::none : own->held};
    if (!recent.unopposed(sides)) return fail(recent, AbortCause::locked);
    return location.unchanged(horizon_, sides) || fail(recent, AbortCause::stale);
  }

  PROUST_INLINE bool hold_items_and_check_reads() noexcept {
    return (used_.items.empty() || hold_items()) && recent_valid(used_.reads.newest(), Sides::observes);
  }

  // The holder that the commit has met may be this attempt, which only items can tell.
  [[gnu::noinline]] bool hold_writes_as_items() {
    const bool had_writes = !used_.writes.empty();
    used_.index_writes();
    return had_writes && hold_items_and_check_reads();
  }

  PROUST_INLINE bool hold_items() noexcept {
    bool settled = true;  // every item is held and unchanged, and so stays valid
    for (Access& access : used_.items) {
      // Naming the usual sides lets the compiler drop most of the tests.
      const bool held = access.updating == Sides::both && access.held == Sides::none
                            ? hold_and_check(access, Sides::both, Sides::both, Sides::none, settled)
                            : hold_and_check(access, access.used, access.updating, access.held, settled);
      if (!held) [[unlikely]]
        return fail(access, AbortCause::locked);
    }
    return settled || items_valid();
  }

  PROUST_INLINE bool hold_and_check(Access& access, Sides used, Sides updating, Sides held,
                                    bool& settled) noexcept {
    Location& location = *access.key;
    if (const Sides wanted = without(updating, held); wanted != Sides::none) {
      hooks::step();
      if (!location.try_hold(wanted, held)) [[unlikely]]
        return false;
      access.held = held | wanted;
    }
    if (without(used, held | updating) != Sides::none || !location.unchanged_for(horizon_, used)) [[unlikely]]
      settled = false;
    return true;
  }

  PROUST_INLINE void release_items(Sides written, bool committed) noexcept {
    for (Access& access : used_.items) {
      const Sides held = std::exchange(access.held, Sides::none);
      const Sides changed = access.updating & held & written;
      if (changed == Sides::both) {
        let_go(*access.key, Sides::both, Sides::both, committed);
      } else if (held != Sides::none) {
        let_go(*access.key, held, changed, committed);
      }
    }
  }

  PROUST_INLINE void let_go(Location& location, Sides held, Sides changed, bool committed) noexcept {
    hooks::step();
    if (changed != Sides::none && location.stamp(changed, horizon_.next_stamp()))
      hot_spot_.vote_for(location);
    hooks::step();
    if (location.release(held) && committed && changed != Sides::none) [[unlikely]]
      commons_.sleepers.wake_all_on(location);
  }

  bool all_valid() noexcept {
    return items_valid() &&
           (!PROUST_RULE(validate_recent_writes) || recent_valid(used_.writes.newest(), Sides::both)) &&
           recent_valid(used_.reads.newest(), Sides::observes);
  }

  bool items_valid() noexcept {
    for (const Access& access : used_.items) {
      hooks::step();
      if (!access.unopposed(access.used)) [[unlikely]]
        return fail(access, AbortCause::locked);
      if (!access.key->unchanged_for(horizon_, access.used)) [[unlikely]]
        return fail(access, AbortCause::stale);
    }
    return true;
  }

  PROUST_INLINE bool recent_valid(Location* const* newest, Sides sides) noexcept {
    for (; *newest != nullptr; --newest) {
      hooks::step();
      if (!(*newest)->quiet(horizon_, sides) && !still_valid(**newest, sides)) [[unlikely]]
        return false;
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
    status_.note_event();
  }

  [[gnu::noinline]] bool hold_everything() {
    index_recent();
    for (Access& access : used_.items) {
      const Sides wanted = without(access.used, access.held);
      if (wanted == Sides::none || used_.has_vanished(access)) continue;
      hooks::step();
      if (PROUST_RULE(hold_before_trusting)) hold(access, wanted);
    }
    if (!all_valid()) return false;
    start_holding_everything();
    return true;
  }

  [[gnu::noinline]] void survey_authors() {
    commons_.authors.for_each(
        [this](const std::atomic<Stamp>& finished) { note(finished.load(std::memory_order_acquire)); });
  }

  void note(Stamp stamp) {
    if (!horizon_.covers(stamp)) news_.push_back(stamp);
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
    inquire(access, AbortCause::locked);
    blame(*access.key);
    status_.unwind(AbortCause::locked);
  }

  [[gnu::noinline]] bool fail(const Access& access, AbortCause cause) noexcept {
    if (used_.holds_writes() && !used_.writes.empty()) return false;  // the commit will try again
    status_.note_event();
    inquire(access, cause);
    suspect_ = access.key;
    if (!access.repeatable) blame_suspect();
    status_.cause = cause;
    news_.clear();
    return false;
  }

  Horizon horizon_;
  HotSpot hot_spot_;
  bool has_updates_ = false;
  bool holds_any_ = false;
  bool holds_everything_ = false;
  bool diverted_ = false;
  ValidationBudget budget_;
  std::atomic<Stamp> finished_{0};
  std::uint64_t epoch_ = 0;
  Status& status_;
  ContentionManager& manager_;
  Commons& commons_;
  ClaimSet used_;
  Location* last_refused_ = nullptr;
  Location* suspect_ = nullptr;
  Watch::Member* notes_ = nullptr;
  std::vector<Stamp> news_;  // seen but not yet covered; any later validation may extend the horizon to them
  Roster<const std::atomic<Stamp>>::Member author_{commons_.authors, finished_};
};

}  // namespace proust::PROUST_BUILD::detail
