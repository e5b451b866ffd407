// The edits of OrderedMap and OrderedSet. Each holds the key that is or will be stored, and nothing of an
// argument that only served to find it. Values are moved out, so apply and undo each run at most once.
#pragma once

#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/objects/ordered/pending_list.hpp"
#include "proust/objects/ordered/store.hpp"
#include "proust/wrap/current_attempt.hpp"

namespace proust::PROUST_BUILD::detail {

// An entry that lives elsewhere, or the end of the order.
template <class K, class V>
struct EntryView {
  explicit operator bool() const noexcept { return mark != no_entry; }

  const K* key;
  const V* value;
  Mark mark;
};

// An entry as an attempt sees it. It hides the stored entries from `hides_from` up to and including its key.
template <class K, class V>
struct PendingEntry : EntryView<K, V> {
  const K* hides_from;  // null only at the end of the order
};

template <class Store>
using PendingNode = typename PendingList<PendingEntry<typename Store::Key, typename Store::Value>>::Node;

inline constexpr std::uint64_t no_epoch = ~std::uint64_t{0};

// Where a look found a key, or the room for it.
template <class Store>
struct Whereabouts {
  btree::Place place{};
  PendingNode<Store>* node = nullptr;  // the first that is not below the key; null if there was no overlay
  bool hidden = false;                 // the node answers for the key, and the store does not
  std::uint64_t last_in = no_epoch;    // the epoch of a look that found no stored key above it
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

  void apply(Store& store) {
    if (!before) return store.insert(key, std::move(after), mark, where.place);
    store.assign(key, std::move(after), where.place);
  }

  void undo(Store& store) {
    if (before) return store.assign(key, std::move(*before), {});
    auto erased = store.erase(key, {});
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

  std::optional<Entry> removed;    // none if the table counts a removal of nothing as an update
  std::optional<Entry> successor;  // for the overlay, unless that has it or there is none
  Whereabouts<Store> where;
  CurrentAttempt author;
  bool followed = false;  // by another removal of the same commit; these five belong to the overlay
  SortedRemoval* earlier = nullptr;
  PendingNode<Store>* heir = nullptr;
  const typename Store::Key* hid_from = nullptr;
  PendingNode<Store> node{};
  typename Store::ErasedKey erased{};

  void apply(Store& store) {
    if (!removed) return;
    erased = store.erase(removed->key, where.place);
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
    store.insert(removed->key, std::move(removed->value), removed->mark, {});
  }

  [[nodiscard]] bool any_of_commit(const auto& matches) const noexcept {
    const SortedRemoval* removal = this;
    while (removal != nullptr && !matches(*removal)) removal = removal->earlier;
    return removal != nullptr;
  }
};

}  // namespace proust::PROUST_BUILD::detail
