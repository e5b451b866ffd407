#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "proust/objects/ordered/overlay.hpp"

namespace proust::PROUST_BUILD::detail {

// The store under an attempt's overlay, if it has one, for the length of one look. What a member returns is
// good until the next is called.
template <class Store>
class SortedView {
  using K = typename Store::Key;
  using Entry = EntryView<K, typename Store::Value>;
  using Node = PendingNode<Store>;
  using Row = typename Store::Tree::Parts::Row;

 public:
  PROUST_INLINE explicit SortedView(const Store& store, const Overlay<Store>* overlay = nullptr,
                                    const CurrentAttempt* attempt = nullptr) noexcept
      : store_(store), overlay_(overlay), attempt_(attempt) {}

  [[nodiscard]] bool has_edits() const noexcept { return overlay_ != nullptr; }
  [[nodiscard]] std::size_t size() const noexcept {
    return store_.size() + static_cast<std::size_t>(overlay_ == nullptr ? 0 : overlay_->growth());
  }

  // Calls take(entry) for some entries from the point on, at least one, or for the end; it stops if that
  // returns false. `place` is as in Tree::read, and comes back null if the entry is not from the store.
  template <class Precedes, class Take>
  PROUST_INLINE void read(const Precedes& precedes, btree::Place& place, Take take) {
    const Node* node = first_pending(precedes);
    if (!hides(node) || !precedes(*node->hides_from)) {
      bool taken = false;
      store_.tree().read(reading(), precedes, place, [&](const Row& row) PROUST_INLINE {
        if (!hidden_by(node, row)) return taken = true, take(view_of(row));
        if (!taken) rely_on(row.mark);
        return false;
      });
      if (taken) return;
    }
    place = {};
    take(*node);
  }

  // The mark of an entry that is unlikely to change, or else of the first.
  Mark any(bool first = false) {
    Mark mark = no_entry;
    btree::Place place;
    const auto take = [&](const Entry& entry) { return mark = entry.mark, false; };
    if (first || overlay_ != nullptr) {
      read(btree::Always<false>{}, place, take);
    } else {
      store_.tree().read(reading(), btree::Middle{}, place,
                         [&](const Row& row) { return take(view_of(row)); });
    }
    return mark;
  }

  // The entries on both sides of the point. It may be close to `place`, which is set to where it is.
  template <class Precedes>
  std::pair<Entry, Entry> around(const Precedes& precedes, btree::Place& place) {
    const Node* node = first_pending(precedes);
    if (hides(node)) {
      const auto visible = [&](const K& key) { return precedes(key) && less(key, *node->hides_from); };
      store_.tree().locate(reading(), visible, place, spot_);
    } else {
      store_.tree().locate(reading(), precedes, place, spot_);
    }
    Entry before = view_of(spot_.before);
    if (const Node* pending = node == nullptr ? nullptr : overlay_->list().previous(node);
        pending != nullptr && pending->key != nullptr && !(before && less(*pending->key, *before.key))) {
      before = *pending;
    }
    return {before, earlier(spot_.after, node)};
  }

  struct Found {
    Entry entry;  // the first that is not below the key
    bool present;
  };

  // Given the attempt's epoch, it looks at the end of the store only once for a run of ascending keys.
  PROUST_INLINE Found find(const K& key, Whereabouts<Store>& where, std::uint64_t epoch = no_epoch) {
    Node* node = where.node = first_pending(store_.order().below(key));
    where.hidden = hides(node) && !less(key, *node->hides_from);
    where.place = is_end(node) ? overlay_->latest_place().next() : btree::Place{};
    where.last_in = where.hidden ? no_epoch : epoch;
    if (where.hidden) return {*node, *node && !less(key, *node->key)};
    if (is_end(node) && overlay_->reaches_past_store(epoch)) return {{}, false};
    store_.tree().locate(reading(), store_.order().up_to(key), where.place, spot_);
    if (spot_.after.mark != no_entry) where.last_in = no_epoch;
    const bool present = spot_.before.mark != no_entry && !less(*spot_.before.key, key);
    return {present ? view_of(spot_.before) : earlier(spot_.after, node), present};
  }

  // Whether the pending edits leave all entries after the point as the store has them.
  template <class Precedes>
  [[nodiscard]] bool is_as_stored_after(const Precedes& precedes) const {
    return overlay_ == nullptr || is_end(first_pending(precedes));
  }

  struct Successor {
    Entry entry;
    bool stored;  // it is no node of the overlay, and not the end
  };

  // For a key that find() has just found present. That entry stays good.
  PROUST_INLINE Successor successor(const K& key, const Whereabouts<Store>& where) {
    const Node* node = where.node;
    if (where.hidden) {
      node = overlay_->list().next(node);
      if (hides(node) && !less(key, *node->hides_from)) return {*node, false};
      btree::Place place;
      store_.tree().locate(reading(), store_.order().up_to(key), place, spot_);
    }
    const Entry entry = earlier(spot_.after, node);
    return {entry, entry && (node == nullptr || entry.key != node->key)};
  }

 private:
  // Not every look needs the store.
  PROUST_INLINE const auto& reading() {
    if (!reading_) reading_.emplace(store_.tree().reclaimer());
    return *reading_;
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

  PROUST_INLINE Entry view_of(const Row& row) const noexcept {
    if (row.mark == no_entry) return {};
    if (Store::borrows && attempt_ != nullptr) note_borrowed(*attempt_, row.mark);
    return {&*row.key, &*row.value, row.mark};
  }

  // Whether the node comes first, or stands in for the row.
  PROUST_INLINE bool hidden_by(const Node* node, const Row& row) const {
    return hides(node) && (row.mark == no_entry || !less(*row.key, *node->hides_from));
  }

  PROUST_INLINE Entry earlier(const Row& row, const Node* node) const {
    if (!hidden_by(node, row)) return view_of(row);
    rely_on(row.mark);
    return *node;
  }

  // The answer depends on a stored gap that is not in its footprint. If that gap has changed, so may have the
  // footprints of the pending edits, and the attempt has to be validated.
  void rely_on(Mark mark) const noexcept {
    if (attempt_ != nullptr && attempt_->sees_news_at(store_.marks().location_of(mark)))
      overlay_->note_base_change();
  }

  const Store& store_;
  const Overlay<Store>* overlay_;
  const CurrentAttempt* attempt_;  // null if it holds all that it has used
  std::optional<typename Store::Tree::Reading> reading_;
  typename Store::Tree::Spot spot_;
};

}  // namespace proust::PROUST_BUILD::detail
