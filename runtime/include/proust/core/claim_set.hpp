// The locations that one attempt has used, and how. Claims decides what may come in, and checks it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <new>
#include <utility>

#include "proust/core/location.hpp"
#include "proust/support/address_map.hpp"

namespace proust::PROUST_BUILD::detail {

// What one call asks of one location.
struct Claim {
  Sides sides;
  bool update = false;
  bool visible = false;     // it holds the location from now on
  bool repeatable = false;  // Repeats can make the call again
};

// Locations in the order of their use. They may repeat.
template <std::size_t capacity>
class RecentLocations {
 public:
  RecentLocations() = default;
  RecentLocations(const RecentLocations&) = delete;
  RecentLocations& operator=(const RecentLocations&) = delete;

  [[nodiscard]] bool empty() const noexcept { return newest_ == slots_.data(); }
  [[nodiscard]] bool full() const noexcept { return newest_ == last_; }
  [[nodiscard]] std::size_t size() const noexcept {
    return static_cast<std::size_t>(newest_ - slots_.data());
  }

  // A null lies before the oldest.
  [[nodiscard]] Location* const* newest() const noexcept { return newest_; }

  [[nodiscard]] bool contains(const Location& location) const noexcept {
    return contains_after(slots_.data(), location);
  }
  [[nodiscard]] bool contains_after(Location* const* mark, const Location& location) const noexcept {
    while (mark != newest_) {
      if (*++mark == &location) return true;
    }
    return false;
  }

  void push(Location& location) noexcept { *++newest_ = &location; }
  void pop() noexcept { --newest_; }
  void clear() noexcept { newest_ = slots_.data(); }

  void remove_after(Location* const* mark, const Location& location) noexcept {
    newest_ = std::remove(slots_.data() + (mark - slots_.data()) + 1, newest_ + 1, &location) - 1;
  }

  // The newest takes its place.
  void remove(Location* const* place) noexcept { *(slots_.data() + (place - slots_.data())) = *newest_--; }

  // An empty list that is closed counts as full.
  void close() noexcept { last_ = slots_.data(); }
  void open() noexcept { last_ = &slots_.back(); }

 private:
  std::array<Location*, 1 + capacity> slots_{};
  Location** newest_ = slots_.data();
  Location** last_ = &slots_.back();
};

// The two usual claims, an optimistic read and a lazy write, only append a pointer. They get items when their
// list is full, or when someone needs to look a location up.
class ClaimSet {
 public:
  ClaimSet() { outdated_.last_modified = beyond_every_horizon; }

  AddressMap<Access> items;
  RecentLocations<hooks::miniature ? 2 : 32> writes;  // by updates, in mode `wr`
  RecentLocations<hooks::miniature ? 4 : 1024> reads;

  [[nodiscard]] std::size_t size() const noexcept { return items.size() + writes.size() + reads.size(); }

  // An item is repeatable for as long as only calls of that kind have used it.
  PROUST_INLINE Access& record(Location& location, Claim claim) {
    const Sides updating = claim.update ? claim.sides : Sides::none;
    return items.add_or_merge(
        {&location, nullptr, claim.sides, updating, Sides::none, claim.repeatable},
        [&](Access& known) PROUST_INLINE {
          if (claim.repeatable ? known.used == Sides::none : PROUST_RULE(keep_final_claims))
            known.repeatable = claim.repeatable;
          known.used = known.used | claim.sides;
          known.updating = known.updating | updating;
        });
  }

  // An update mostly follows a read of the same thing, for which its claim can then stand.
  PROUST_INLINE void absorb_read(const Location& location) noexcept {
    if (*reads.newest() == &location) reads.pop();
  }

  // For a commit. Those that it holds are unchanged, unless it fails. It drops a second entry for a location.
  PROUST_INLINE bool hold_writes(const Horizon& horizon) noexcept {
    Location* const* write = writes.newest();
    for (; *write != nullptr; --write) {
      Location& location = **write;
      hooks::step();
      if (!location.try_hold(Sides::both, Sides::none)) [[unlikely]] {
        if (!writes.contains_after(write, location) && PROUST_RULE(hold_every_write))
          return unheld_write_ = write, false;
        writes.remove(write);
      } else if (!location.unchanged(horizon, Sides::both) && PROUST_RULE(check_held_writes)) [[unlikely]] {
        return unheld_write_ = write - 1, false;
      }
    }
    unheld_write_ = write;
    return true;
  }

  [[nodiscard]] bool holds_writes() const noexcept { return unheld_write_ != nullptr; }

  template <class LetGo>
  PROUST_INLINE void release_writes(LetGo let_go) noexcept {
    if (Location* const* const unheld = std::exchange(unheld_write_, nullptr)) {
      for (Location* const* write = writes.newest(); write != unheld; --write) let_go(**write);
    }
  }

  // A commit runs the user's edits and destructors, so these two may come within one.
  [[gnu::noinline]] void index_writes() {
    while (holds_writes() && writes.newest() != unheld_write_) index_newest_write().held = Sides::both;
    unheld_write_ = nullptr;
    while (!writes.empty()) index_newest_write();
  }

  [[gnu::noinline]] void index() {
    index_writes();
    for (; !reads.empty(); reads.pop()) record(**reads.newest(), {Sides::observes});
  }

  // For a location that is being destroyed. A change that the attempt has missed so far must still fail it.
  void forget(Location& location, const Horizon& horizon) noexcept {
    try {
      index();
    } catch (const std::bad_alloc&) {
      // A commit checks nothing again, but has yet to release its other writes.
      holds_writes() ? writes.remove_after(unheld_write_, location) : writes.clear();
      reads.clear();
      reads.push(outdated_);
    }
    Access* access = items.find(&location);
    if (access == nullptr) return;
    const bool valid = location.unchanged(horizon, access->used);
    items.retire(*access, valid ? &vanished_ : &outdated_);
    access->used = valid ? Sides::none : Sides::observes;
    access->updating = access->held = Sides::none;
  }

  [[nodiscard]] bool has_vanished(const Access& item) const noexcept { return item.key == &vanished_; }

  // Whether a commit could end a wait. None comes to an object that is gone.
  [[nodiscard]] bool any_alive() const noexcept {
    return std::any_of(items.begin(), items.end(),
                       [this](const Access& item) { return !has_vanished(item); });
  }

  PROUST_INLINE void clear() noexcept {
    writes.clear();
    reads.clear();
    items.clear();
  }

 private:
  Access& index_newest_write() {
    Access& item = record(**writes.newest(), {Sides::both, true});
    writes.pop();
    return item;
  }

  Location* const* unheld_write_ = nullptr;  // in a commit, which holds the recent writes after this one
  Location vanished_;  // these two stand in for destroyed locations: one never changes, and one always has
  Location outdated_;
};

}  // namespace proust::PROUST_BUILD::detail
