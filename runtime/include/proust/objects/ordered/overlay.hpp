// The edits of OrderedMap and OrderedSet, and the overlay that they form until the commit. Each edit holds
// the key that is or will be stored, and nothing of an argument that only served to find it. Values are moved
// out, so apply and undo each run at most once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/objects/ordered/pending_list.hpp"
#include "proust/objects/ordered/store.hpp"
#include "proust/wrap/current_attempt.hpp"

namespace proust::PROUST_BUILD::detail {

// An entry of an edit, or the end of the order. It hides the stored entries from `hides_from` up to and
// including its key.
template <class K, class V>
struct PendingEntry {
  explicit operator bool() const noexcept { return mark != no_entry; }

  const K* key;
  const V* value;
  Mark mark;
  const K* hides_from;  // null only at the end of the order
};

template <class Store>
using PendingNode = typename PendingList<PendingEntry<typename Store::Key, typename Store::Value>>::Node;

// Where a look found a key, or the room for it.
template <class Store>
struct Whereabouts {
  // For the commit. The edit before this one may have moved the point, and knows best where to.
  PROUST_INLINE btree::Place& hint() noexcept {
    return lead == nullptr ? place : place = lead->guess(present ? 1 : 0);
  }

  btree::Place place{};                // just above the key
  const btree::Place* lead = nullptr;  // that of the previous edit, if it is close below
  PendingNode<Store>* node = nullptr;  // the first that is not below the key; null if there was no overlay
  bool hidden = false;                 // the node answers for the key, and the store does not
  bool present = false;
  bool appends = false;  // the key is new, and above all others
};

template <class Store>
struct SortedPut {
  // GCC would clear an aggregate of this size before it fills it.
  PROUST_INLINE SortedPut(const typename Store::Key& stored,
                          const std::optional<typename Store::Value>& old_value,
                          typename Store::Value&& new_value, Mark its_mark, const Whereabouts<Store>& found)
      : key(stored), after(std::move(new_value)), mark(its_mark), where(found) {
    if (old_value) before.emplace(*old_value);
  }

  typename Store::Key key;
  std::optional<typename Store::Value> before;
  typename Store::Value after;
  Mark mark;
  Whereabouts<Store> where;
  const typename Store::Value* shadowed = nullptr;  // these two belong to the overlay
  PendingNode<Store> node;

  PROUST_INLINE void apply(Store& store) {
    if (!before) return store.insert(key, std::move(after), mark, where.hint());
    store.assign(key, std::move(after), where.hint());
  }

  void undo(Store& store) {
    btree::Place place;
    if (before) return store.assign(key, std::move(*before), place);
    auto erased = store.erase(key, place);
    store.wait_for_searches([&](std::uint64_t name) { return name == erased.name(); });
    Store::destroy(erased);
  }
};

template <class Store>
struct SortedRemoval {
  struct Entry {
    typename Store::Key key;
    typename Store::Value value;
    Mark mark;
  };

  PROUST_INLINE SortedRemoval(const std::optional<Entry>& entry, std::optional<Entry>&& next,
                              const Whereabouts<Store>& found, CurrentAttempt attempt)
      : removed(entry), successor(std::move(next)), where(found), author(attempt) {}

  std::optional<Entry> removed;    // none if the table counts a removal of nothing as an update
  std::optional<Entry> successor;  // for the overlay, unless that has it or there is none
  Whereabouts<Store> where;
  CurrentAttempt author;
  bool followed = false;  // by another removal of the same commit; these five belong to the overlay
  SortedRemoval* earlier = nullptr;
  PendingNode<Store>* heir = nullptr;
  const typename Store::Key* hid_from = nullptr;
  PendingNode<Store> node;
  typename Store::ErasedKey erased{};

  void apply(Store& store) {
    if (!removed) return;
    erased = store.erase(removed->key, where.hint());
    if (followed) return;
    store.wait_for_searches([&](std::uint64_t name) {
      return any_of_commit([&](const SortedRemoval& removal) { return removal.erased.name() == name; });
    });
    store.recall_loans(author, [&](Mark mark) {
      return any_of_commit([&](const SortedRemoval& removal) { return removal.removed->mark == mark; });
    });
    for (SortedRemoval* done = this; Store::borrows && done != nullptr; done = done->earlier)
      Store::destroy(done->erased);
  }

  void undo(Store& store) {
    if (!removed) return;
    // The key comes back under another name, and its next removal will wait only for that.
    if (followed) store.wait_for_searches([&](std::uint64_t name) { return name == erased.name(); });
    Store::destroy(erased);
    btree::Place place;
    store.insert(removed->key, std::move(removed->value), removed->mark, place);
  }

  [[nodiscard]] bool any_of_commit(const auto& matches) const noexcept {
    const SortedRemoval* removal = this;
    while (removal != nullptr && !matches(*removal)) removal = removal->earlier;
    return removal != nullptr;
  }
};

// The memo of an ordered object: the entries that an attempt has put, and those that follow its removals. A
// removal leaves no tombstone, but widens what its successor hides, so a search never walks over removed
// keys. The attempt has claimed each gap that an entry hides, so no commit can put anything there.
template <class Store>
class Overlay {
  using K = typename Store::Key;
  using List = PendingList<PendingEntry<K, typename Store::Value>>;
  using Node = typename List::Node;

 public:
  Overlay(const Store& /*store*/, Arena& arena) noexcept : list_(arena) {}

  [[nodiscard]] const List& list() const noexcept { return list_; }
  [[nodiscard]] std::ptrdiff_t growth() const noexcept { return growth_; }

  // Of the latest edit, unless one has been taken back since. While keys ascend, the next is often close by.
  [[nodiscard]] const Whereabouts<Store>* latest() const noexcept { return latest_; }

  // A look has mixed this with a part of the store that has changed since the horizon.
  void note_base_change() const noexcept { base_changed_ = true; }
  bool take_base_change() noexcept { return std::exchange(base_changed_, false); }

  PROUST_INLINE void remember(SortedPut<Store>& edit) noexcept {
    latest_ = &edit.where;
    Node*& node = edit.where.node;
    if (node == nullptr) node = list_.end();
    if (edit.before && edit.where.hidden) {
      edit.shadowed = std::exchange(node->value, &edit.after);
      return;
    }
    const K* const from = edit.where.hidden ? node->hides_from : &edit.key;
    node = List::insert_before(node, edit.node, {&edit.key, &edit.after, edit.mark, from});
    growth_ += edit.before ? 0 : 1;
  }

  void forget(SortedPut<Store>& edit) noexcept {
    latest_ = nullptr;
    if (edit.shadowed != nullptr) {
      edit.where.node->value = edit.shadowed;
      return;
    }
    List::take_out(edit.where.node);
    growth_ -= edit.before ? 0 : 1;
  }

  PROUST_INLINE void remember(SortedRemoval<Store>& edit) noexcept {
    if (!edit.removed) return;
    latest_ = &edit.where;
    Node* const node = edit.where.node == nullptr ? list_.end() : edit.where.node;
    const K* const from = edit.where.hidden ? node->hides_from : &edit.removed->key;
    edit.heir = edit.where.hidden ? List::next(node) : node;
    if (const auto& next = edit.successor)
      edit.heir = List::insert_before(edit.heir, edit.node, {&next->key, &next->value, next->mark, nullptr});
    edit.hid_from = std::exchange(edit.heir->hides_from, from);
    if (edit.where.hidden) List::take_out(node);
    edit.earlier = std::exchange(latest_removal_, &edit);
    if (edit.earlier != nullptr) edit.earlier->followed = true;
    --growth_;
  }

  void forget(SortedRemoval<Store>& edit) noexcept {
    if (!edit.removed) return;
    latest_ = nullptr;
    if (edit.where.hidden) List::put_back(edit.where.node);
    edit.heir->hides_from = edit.hid_from;
    if (edit.successor) List::take_out(edit.heir);
    latest_removal_ = edit.earlier;
    if (edit.earlier != nullptr) edit.earlier->followed = false;
    ++growth_;
  }

 private:
  List list_;
  SortedRemoval<Store>* latest_removal_ = nullptr;
  const Whereabouts<Store>* latest_ = nullptr;
  std::ptrdiff_t growth_ = 0;
  mutable bool base_changed_ = false;
};

}  // namespace proust::PROUST_BUILD::detail
