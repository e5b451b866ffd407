// The looks of an ordered object.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "proust/objects/ordered/footprints.hpp"
#include "proust/objects/ordered/overlay.hpp"

namespace proust::PROUST_BUILD::detail {

// The store under an attempt's overlay, if it has one. Each member is one observation. It passes on an entry
// as a Row of the tree or a Node of the overlay, which is good until the function that takes it returns.
template <class Store>
class SortedView {
  using K = typename Store::Key;
  using Node = PendingNode<Store>;
  using Row = typename Store::Tree::Parts::Row;
  using Reading = typename Store::Tree::Reading;
  using Ignore = btree::Always<false>;

 public:
  PROUST_INLINE explicit SortedView(const Store& store, const Overlay<Store>* overlay = nullptr,
                                    Txn* txn = nullptr) noexcept
      : store_(store), overlay_(overlay), txn_(txn) {}

  [[nodiscard]] bool has_edits() const noexcept { return overlay_ != nullptr; }
  [[nodiscard]] std::size_t size() const noexcept {
    return store_.size() + static_cast<std::size_t>(overlay_ == nullptr ? 0 : overlay_->growth());
  }

  // Calls take(entry) for some entries from the point on, at least one, or for the end; it stops if that
  // returns false. `place` is as in Tree::read, and comes back null if the entry is not from the store.
  template <class Precedes, class Take>
  PROUST_INLINE void read(const Precedes& precedes, btree::Place& place, Take take) const {
    const Node* node = first_pending(precedes);
    if (!hides(node) || !precedes(*node->hides_from)) {
      bool taken = false;
      const Reading reading(store_.tree().reclaimer());
      store_.tree().read(reading, precedes, place, [&](const Row& row) PROUST_INLINE {
        if (!hidden_by(node, row)) return taken = true, take(lent(row));
        if (!taken) rely_on(row.mark);
        return false;
      });
      if (taken) return;
    }
    place = {};
    take(*node);
  }

  // The mark of an entry that is unlikely to change, or else of the first.
  [[nodiscard]] Mark any(bool first = false) const {
    Mark mark = no_entry;
    btree::Place place;
    const auto take = [&](const auto& entry) { return mark = entry.mark, false; };
    if (first || overlay_ != nullptr) {
      read(btree::Always<false>{}, place, take);
    } else {
      store_.tree().read(Reading(store_.tree().reclaimer()), btree::Middle{}, place, take);
    }
    return mark;
  }

  // Calls take(the entry before the point), perhaps more than once, and returns the mark after the point.
  // `place` is as in Tree::locate.
  template <class Precedes, class Take>
  Mark around(const Precedes& precedes, btree::Place& place, Take take) const {
    const Node* node = first_pending(precedes);
    const Node* pending = node == nullptr ? nullptr : overlay_->list().previous(node);
    Mark mark = no_entry;
    const auto before = [&](const Row& row) {
      const bool is_pending = pending != nullptr && *pending && !(row && less(*pending->key, *row.key));
      return is_pending ? take(*pending) : take(lent(row)), true;
    };
    const auto after = [&](const Row& row) { return mark = take_earlier(row, node), false; };
    const auto visible = [&](const K& key) { return precedes(key) && less(key, *node->hides_from); };
    const Reading reading(store_.tree().reclaimer());
    hides(node) ? store_.tree().locate(reading, visible, place, before, after)
                : store_.tree().locate(reading, precedes, place, before, after);
    return mark;
  }

  // If the key is present, calls take(its entry), perhaps more than once, and `with_next`, take_next(the
  // entry above it).
  template <bool with_next = false, class Take = Ignore, class TakeNext = Ignore>
  PROUST_INLINE Neighbours find(const K& key, Whereabouts<Store>& where, Take take = {},
                                TakeNext take_next = {}) const {
    const Node* node = where.node = first_pending(store_.order().below(key));
    where.hidden = hides(node) && !less(key, *node->hides_from);
    if (where.hidden) {
      where.present = *node && !less(key, *node->key);
      if (where.present) take(*node);
      if (!where.present || !with_next) return {.found = node->mark, .present = where.present};
      node = overlay_->list().next(node);
      if (hides(node) && !less(key, *node->hides_from)) {
        take_next(*node);
        return {.found = where.node->mark, .successor = node->mark, .present = true};
      }
    }
    const Whereabouts<Store>* latest = is_end(node) ? overlay_->latest() : nullptr;
    if (latest == nullptr || where.hidden || (!latest->appends && PROUST_RULE(append_after_an_append)))
      return SortedView(*this).template find_stored<with_next>(key, node, latest, where, take, take_next);
    // The attempt has claimed the gap at the end, so no commit can put anything there.
    where.lead = &latest->place;
    where.appends = true;
    return {.same_gap = true};
  }

  // Whether the pending edits leave all entries after the point as the store has them.
  template <class Precedes>
  [[nodiscard]] PROUST_INLINE bool is_as_stored_after(const Precedes& precedes) const {
    return overlay_ == nullptr || (overlay_->list().ends_before(precedes) && is_end(overlay_->list().end()));
  }

 private:
  // `node` is the first that is above the key, and `latest` may be close below it.
  template <bool with_next, class Take, class TakeNext>
  [[gnu::noinline]] Neighbours find_stored(const K& key, const Node* node, const Whereabouts<Store>* latest,
                                           Whereabouts<Store>& where, Take take, TakeNext take_next) const {
    Neighbours seen;
    const auto before = [&](const Row& row) PROUST_INLINE {
      if (with_next && where.hidden) return seen = {.found = where.node->mark, .present = true}, true;
      seen = {.found = row.mark, .present = row && !less(*row.key, key)};
      if (seen.present) take(lent(row));
      return with_next || !seen.present;
    };
    const auto after = [&](const Row& row) PROUST_INLINE {
      if (with_next && seen.present) return seen.successor = take_earlier(row, node, take_next), false;
      return seen.found = take_earlier(row, node), false;
    };
    if (latest != nullptr) where.place = latest->place.guess(latest->present ? 1 : 0);
    const Reading reading(store_.tree().reclaimer());
    store_.tree().locate(reading, store_.order().up_to(key), where.place, before, after);
    if (latest != nullptr && latest->place.leaf == where.place.leaf) where.lead = &latest->place;
    where.present = seen.present;
    where.appends = !seen.present && seen.found == no_entry;
    return seen;
  }

  // Null if there is no overlay.
  template <class Precedes>
  PROUST_INLINE Node* first_pending(const Precedes& precedes) const {
    return overlay_ == nullptr ? nullptr : overlay_->list().find(precedes);
  }

  PROUST_INLINE bool less(const K& a, const K& b) const { return store_.order()(a, b); }
  static bool hides(const Node* node) noexcept { return node != nullptr && node->hides_from != nullptr; }
  // Whether the node is the overlay's end, with no removal just before it.
  static bool is_end(const Node* node) noexcept { return node != nullptr && node->hides_from == nullptr; }

  PROUST_INLINE const Row& lent(const Row& row) const noexcept {
    if (Store::borrows && txn_ != nullptr && row) note_borrowed(CurrentAttempt(*txn_), row.mark);
    return row;
  }

  // Whether the node comes first, or stands in for the row.
  PROUST_INLINE bool hidden_by(const Node* node, const Row& row) const {
    return hides(node) && (!row || !less(*row.key, *node->hides_from));
  }

  // Returns the mark of the one that it has passed on.
  template <class Take = Ignore>
  PROUST_INLINE Mark take_earlier(const Row& row, const Node* node, Take take = {}) const {
    if (!hidden_by(node, row)) return take(lent(row)), row.mark;
    rely_on(row.mark);
    return take(*node), node->mark;
  }

  // The answer depends on a stored gap that is not in its footprint. If that gap has changed, so may have the
  // footprints of the pending edits, and the attempt has to be validated.
  PROUST_INLINE void rely_on(Mark mark) const noexcept {
    if (txn_ != nullptr && CurrentAttempt(*txn_).sees_news_at(store_.marks().location_of(mark)))
      overlay_->note_base_change();
  }

  const Store& store_;
  const Overlay<Store>* overlay_;
  Txn* txn_;  // null if the attempt holds all that it has used
};

// The entries that a scan has copied ahead. Each is still claimed as a call of its own. A look may come long
// before its check, provided that the horizon has not moved and the attempt has changed none of them.
template <class Store, bool lazy>
class ReadAhead {
  using K = typename Store::Key;
  using V = typename Store::Value;

 public:
  ReadAhead() = default;
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead() { clear(); }

  [[nodiscard]] PROUST_INLINE bool has_next(CurrentAttempt attempt) const noexcept {
    return next_ != end_ && epoch_ == attempt.epoch() && edits_ == attempt.last_edit();
  }

  [[nodiscard]] Mark mark() const noexcept { return next_->mark; }

  // Null at the first entry that is out of range, or at the end.
  PROUST_INLINE const std::pair<K, V>* take() noexcept { return next_ != copied_ ? &next_++->copy : nullptr; }

  // Reads on after the last entry that was taken, or else from the point of `before_range`.
  template <class Precedes, class InRange>
  PROUST_INLINE void refill(CurrentAttempt attempt, const Store& store, const SortedView<Store>& view,
                            const Precedes& before_range, const InRange& in_range) {
    // The edits may all be to other objects, or to entries that the scan has passed.
    if (!lazy || next_ == slots_.data() || next_ == end_ || epoch_ != attempt.epoch() ||
        !view.is_as_stored_after(store.order().up_to(next_[-1].copy.first))) {
      epoch_ = attempt.epoch();
      read_on(store, view, before_range, in_range);
    }
    edits_ = attempt.last_edit();
  }

 private:
  // GCC would clear an array of std::optional in full.
  struct Slot {
    Slot() {}
    ~Slot() {}

    Mark mark;
    union {
      std::pair<K, V> copy;
    };
  };

  template <class Precedes, class InRange>
  [[gnu::noinline]] void read_on(const Store& store, const SortedView<Store> view,
                                 const Precedes& before_range, const InRange in_range) {
    const auto taken = static_cast<unsigned>(next_ - slots_.data());
    if (taken != 0) last_taken_.emplace(std::move(next_[-1].copy.first));
    place_.index += taken;
    // A visitor that keeps making edits would waste all but the first copy.
    stride_ = taken != 0 && next_ != end_ ? taken : std::min(2 * stride_, capacity);
    clear();
    Slot* slot = next_ = copied_ = slots_.data();
    const auto precedes = [&](const K& key) PROUST_INLINE {
      return last_taken_ ? !store.order()(*last_taken_, key) : before_range(key);
    };
    view.read(precedes, place_, [&, limit = slot + stride_](const auto& entry) PROUST_INLINE {
      __builtin_prefetch(&store.marks().location_of(entry.mark));
      slot->mark = entry.mark;
      if (!entry || !in_range(*entry.key)) return ++slot, false;
      std::construct_at(&slot->copy, *entry.key, *entry.value);
      return (copied_ = ++slot) != limit;
    });
    end_ = slot;
  }

  void clear() noexcept {
    for (Slot* slot = slots_.data(); slot != copied_; ++slot) std::destroy_at(&slot->copy);
  }

  static constexpr auto capacity =
      static_cast<unsigned>(std::clamp<std::size_t>(4096 / sizeof(std::pair<K, V>), 1, 16));

  std::array<Slot, capacity> slots_;
  Slot* next_ = slots_.data();
  Slot* copied_ = next_;  // the end of those that are in range
  Slot* end_ = next_;
  unsigned stride_ = capacity;
  std::uint64_t epoch_ = 0;
  const void* edits_ = nullptr;
  btree::Place place_;
  std::optional<K> last_taken_;
};

}  // namespace proust::PROUST_BUILD::detail
