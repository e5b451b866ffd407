// Conflict detection: the locations that one attempt relies on. docs/runtime-protocol.md has the argument.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <new>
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

// What one call asks of one location.
struct Claim {
  Sides sides;
  bool update = false;
  bool visible = false;     // it holds the location from now on
  bool repeatable = false;  // Repeats can make the call again
};

// Invariant: every admitted call saw the state as of the attempt's start or the horizon's last move.
class Claims {
 public:
  Claims(Author self, Status& status, ContentionManager& manager, Commons& commons)
      : horizon_(self), status_(status), manager_(manager), commons_(commons) {
    outdated_.last_modified = beyond_every_horizon;
  }

  Claims(const Claims&) = delete;
  Claims& operator=(const Claims&) = delete;

  // For an attempt that holds all that it has used so far, as a new one does.
  void start_holding_everything() noexcept {
    holds_everything_ = status_.eventful = true;
    last_read_ = reads_.data();
  }

  Horizon& horizon() noexcept { return horizon_; }
  [[nodiscard]] const Horizon& horizon() const noexcept { return horizon_; }
  HotSpot& hot_spot() noexcept { return hot_spot_; }
  [[nodiscard]] const AddressMap<Access>& accesses() const noexcept { return accesses_; }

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
    if (claim.visible || holds_everything_ || !quiet(location, claim.sides)) [[unlikely]]
      return admit_slowly(location, claim.sides, claim.update, claim.visible, claim.repeatable);
    return &record(location, claim);
  }

  // admit() for an optimistic read-only call that is never repeated, which needs no item and so no search.
  PROUST_INLINE bool admit_reader(Location& location) {
    hooks::step();
    if (!quiet(location, Sides::observes) || newest_read_ == last_read_) [[unlikely]]
      return admit_reader_slowly(location);
    *++newest_read_ = &location;
    return true;
  }

  // The attempt cannot take effect in the past, so its commit must validate even if it has nothing to write.
  void commit_as_update() noexcept { has_updates_ = true; }

  // Makes accesses() complete.
  void index_recent_reads() {
    for (; newest_read_ != reads_.data(); --newest_read_) record(**newest_read_, {Sides::observes});
  }

  // Call this when admit() has refused, then validate, then move_horizon(). `round` counts the refusals of
  // one look, which a stream of commits could otherwise repeat forever.
  void prepare_to_catch_up(unsigned round) {
    status_.eventful = true;
    if (round >= rounds_per_look && !manager_.has_priority()) {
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
    status_.eventful = true;
    if (!all_valid()) return false;
    const std::size_t locations = accesses_.size() + recent_reads().size();
    budget_.spend(locations);
    return !budget_.exhausted(locations) || hold_everything();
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
    if (status_.cause == AbortCause::locked && !holds_any_) release(Release::untouched);
    for (Access& access : accesses_) {
      if (access.repeatable && PROUST_RULE(replace_footprints)) access.used = access.updating = Sides::none;
    }
    for (const Access& access : accesses_) {
      if (access.repeatable) note_stamps(*access.key, Sides::both);
    }
  }

  // The first half of a commit. It never waits: a conflicting holder is most likely about to commit.
  PROUST_INLINE bool hold_updates_and_validate() noexcept {
    bool settled = true;  // every item is held and unchanged, and so stays valid
    for (Access& access : accesses_) {
      // Naming the usual sides lets the compiler drop most of the tests.
      const bool held = access.updating == Sides::both && access.held == Sides::none
                            ? hold_and_check(access, Sides::both, Sides::both, Sides::none, settled)
                            : hold_and_check(access, access.used, access.updating, access.held, settled);
      if (!held) [[unlikely]]
        return fail(access, AbortCause::locked);
    }
    return (settled || accesses_valid()) && reads_valid();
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

  // For a location that is being destroyed. A change that the attempt has missed so far must still fail it.
  void forget(Location& location) noexcept {
    try {
      index_recent_reads();
    } catch (const std::bad_alloc&) {
      *(newest_read_ = reads_.data() + 1) = &outdated_;
    }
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
    for (Access& access : accesses_) {
      const Sides held = std::exchange(access.held, Sides::none);
      const Sides changed = how == Release::untouched ? Sides::none : access.updating & held;
      if (changed == Sides::both) {
        let_go(*access.key, Sides::both, Sides::both, how == Release::committed);
      } else if (held != Sides::none) {
        let_go(*access.key, held, changed, how == Release::committed);
      }
    }
    publish_stamps();
  }

  // Lets a survey cover all the stamps that this thread has written. Their changes must be complete.
  void publish_stamps() noexcept { finished_.store(horizon_.last_written(), std::memory_order_release); }

  PROUST_INLINE void clear() noexcept {
    accesses_.clear();
    newest_read_ = reads_.data();
    has_updates_ = false;
  }

  // The rest of clear(), which only an eventful attempt needs.
  void clear_events() noexcept {
    last_read_ = &reads_.back();
    suspect_ = nullptr;
    holds_any_ = holds_everything_ = false;
    budget_.reset();
  }

 private:
  static constexpr unsigned rounds_per_look = 16;
  static constexpr unsigned rounds_before_survey = 3;  // after it, only new commits can refuse the look

  [[nodiscard]] std::span<Location* const> recent_reads() const noexcept {
    return {reads_.data() + 1, static_cast<std::size_t>(newest_read_ - reads_.data())};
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
    const Stamp modified = observes(sides) ? location.last_modified.load(std::memory_order_acquire) : 0;
    if (observes(sides) && !horizon_.covers(modified)) return false;
    if (!modifies(sides)) return true;
    const Stamp observed = location.last_observed.load(std::memory_order_acquire);
    return observed == modified || horizon_.covers(observed);
  }

  // Both stamps are mostly one, and within the horizon. Testing for that spares a branch on the sides, which
  // no processor could predict.
  [[nodiscard]] PROUST_INLINE bool unchanged_for(const Location& location, Sides sides) const noexcept {
    if (unchanged(location, Sides::both)) [[likely]]
      return true;
    return sides != Sides::both && unchanged(location, sides);
  }

  // Whether a call that holds nothing here would pass.
  [[nodiscard]] PROUST_INLINE bool quiet(const Location& location, Sides sides) const noexcept {
    return unopposed(location, Sides::none, sides) && unchanged(location, sides);
  }

  // An item is repeatable for as long as only calls of that kind have used it.
  PROUST_INLINE Access& record(Location& location, Claim claim) {
    const bool update = claim.update && (modifies(claim.sides) || PROUST_RULE(stamp_observers));
    const Sides updating = update ? claim.sides : Sides::none;
    Access& access = accesses_.add_or_merge(
        {&location, nullptr, claim.sides, updating, Sides::none, claim.repeatable},
        [&](Access& known) PROUST_INLINE {
          if (claim.repeatable ? known.used == Sides::none : PROUST_RULE(keep_final_claims))
            known.repeatable = claim.repeatable;
          known.used = known.used | claim.sides;
          known.updating = known.updating | updating;
        });
    if (!update) return access;
    location.prepare_to_hold();
    has_updates_ = true;
    // An update mostly follows a read of the same thing, for which its item can now stand.
    if (observes(claim.sides) && !claim.repeatable && *newest_read_ == &location) --newest_read_;
    return access;
  }

  // It takes the claim in pieces, which the caller would otherwise put together on its fast path too.
  [[gnu::noinline]] Access* admit_slowly(Location& location, Sides sides, bool update, bool visible,
                                         bool repeatable) {
    const Claim claim{sides, update, visible, repeatable};
    Access& access = accesses_.find_or_add(&location);
    if (const Sides wanted = without(claim.sides, access.held);
        wanted != Sides::none && (claim.visible || holds_everything_))
      hold(access, wanted);
    if (unopposed(access, claim.sides) && unchanged(location, claim.sides)) [[likely]]
      return &record(location, claim);
    last_refused_ = &location;
    if (observes(claim.sides)) hot_spot_.vote_against(location, claim.sides);
    wait_briefly(access, [&] { return unopposed(access, claim.sides); });
    note_stamps(location, claim.sides);
    return nullptr;
  }

  [[gnu::noinline]] bool admit_reader_slowly(Location& location) {
    if (newest_read_ == last_read_) index_recent_reads();
    return admit_slowly(location, Sides::observes, false, false, false) != nullptr;
  }

  // For a recent read that is not quiet, perhaps only because of this attempt's own holds.
  [[gnu::noinline]] bool still_valid(Location& location) noexcept {
    const Access* own = accesses_.find(&location);
    const Access read{&location, nullptr, Sides::observes, Sides::none,
                      own == nullptr ? Sides::none : own->held};
    if (!unopposed(read, Sides::observes)) return fail(read, AbortCause::locked);
    return unchanged(location, Sides::observes) || fail(read, AbortCause::stale);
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
    if (without(used, held | updating) != Sides::none || !unchanged_for(location, used)) [[unlikely]]
      settled = false;
    return true;
  }

  PROUST_INLINE void let_go(Location& location, Sides held, Sides changed, bool committed) noexcept {
    hooks::step();
    if (changed != Sides::none && location.stamp(changed, horizon_.next_stamp()))
      hot_spot_.vote_for(location);
    hooks::step();
    if (location.release(held) && committed && changed != Sides::none) [[unlikely]]
      commons_.sleepers.wake_all_on(location);
  }

  bool all_valid() noexcept { return accesses_valid() && reads_valid(); }

  bool accesses_valid() noexcept {
    for (const Access& access : accesses_) {
      hooks::step();
      if (!unopposed(access, access.used)) [[unlikely]]
        return fail(access, AbortCause::locked);
      if (!unchanged_for(*access.key, access.used)) [[unlikely]]
        return fail(access, AbortCause::stale);
    }
    return true;
  }

  PROUST_INLINE bool reads_valid() noexcept {
    for (Location* const* read = newest_read_; *read != nullptr; --read) {
      hooks::step();
      if (!quiet(**read, Sides::observes) && !still_valid(**read)) [[unlikely]]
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
    holds_any_ = status_.eventful = true;
  }

  [[gnu::noinline]] bool hold_everything() {
    index_recent_reads();
    for (Access& access : accesses_) {
      const Sides wanted = without(access.used, access.held);
      if (wanted == Sides::none || access.key == &vanished_) continue;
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
    blame(*access.key);
    status_.unwind(AbortCause::locked);
  }

  [[gnu::noinline]] bool fail(const Access& access, AbortCause cause) noexcept {
    status_.eventful = true;
    suspect_ = access.key;
    if (!access.repeatable) blame_suspect();
    status_.cause = cause;
    news_.clear();
    return false;
  }

  AddressMap<Access> accesses_;  // an item for each location that is updated, held or repeatable
  Horizon horizon_;
  HotSpot hot_spot_;
  bool has_updates_ = false;
  bool holds_any_ = false;
  bool holds_everything_ = false;
  ValidationBudget budget_;
  std::atomic<Stamp> finished_{0};
  std::uint64_t epoch_ = 0;
  Status& status_;
  ContentionManager& manager_;
  Commons& commons_;
  // After a null, the locations that were only read. They may repeat, and get items when it is full.
  std::array<Location*, hooks::miniature ? 5 : 1025> reads_{};
  Location** newest_read_ = reads_.data();
  Location** last_read_ = &reads_.back();  // there is no room while the attempt holds everything
  Location* last_refused_ = nullptr;
  Location* suspect_ = nullptr;
  std::vector<Stamp> news_;  // seen but not yet covered; any later validation may extend the horizon to them
  Location vanished_;  // these two stand in for destroyed locations: one never changes, and one always has
  Location outdated_;
  Roster<const std::atomic<Stamp>>::Member author_{commons_.authors, finished_};
};

}  // namespace proust::PROUST_BUILD::detail
