#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/objects/ordered/edits.hpp"

namespace proust::PROUST_BUILD::detail {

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

  // Where the latest put was in the store. While keys ascend, the next one is often close by.
  [[nodiscard]] const btree::Place& latest_place() const noexcept { return latest_place_; }

  // Whether a look in this epoch has found the store to end at or before a pending key.
  [[nodiscard]] bool reaches_past_store(std::uint64_t epoch) const noexcept {
    return epoch != no_epoch && epoch == past_store_in_;
  }

  // A look has mixed this with a part of the store that has changed since the horizon.
  void note_base_change() const noexcept { base_changed_ = true; }
  bool take_base_change() noexcept { return std::exchange(base_changed_, false); }

  PROUST_INLINE void remember(SortedPut<Store>& edit) noexcept {
    latest_place_ = edit.where.place;
    past_store_in_ = edit.where.last_in;
    Node*& node = edit.where.node;
    if (node == nullptr) node = list_.end();
    if (edit.before && edit.where.hidden) {
      edit.shadowed = std::exchange(node->value, &edit.after);
      return;
    }
    node = List::insert_before(
        node, edit.node,
        {{&edit.key, &edit.after, edit.mark}, edit.where.hidden ? node->hides_from : &edit.key});
    growth_ += edit.before ? 0 : 1;
  }

  void forget(SortedPut<Store>& edit) noexcept {
    past_store_in_ = no_epoch;
    if (edit.shadowed != nullptr) {
      edit.where.node->value = edit.shadowed;
      return;
    }
    List::take_out(edit.where.node);
    growth_ -= edit.before ? 0 : 1;
  }

  PROUST_INLINE void remember(SortedRemoval<Store>& edit) noexcept {
    if (!edit.removed) return;
    past_store_in_ = no_epoch;
    Node* const node = edit.where.node == nullptr ? list_.end() : edit.where.node;
    const K* const from = edit.where.hidden ? node->hides_from : &edit.removed->key;
    edit.heir = edit.where.hidden ? List::next(node) : node;
    if (const auto& next = edit.successor)
      edit.heir =
          List::insert_before(edit.heir, edit.node, {{&next->key, &next->value, next->mark}, nullptr});
    edit.hid_from = std::exchange(edit.heir->hides_from, from);
    if (edit.where.hidden) List::take_out(node);
    edit.earlier = std::exchange(latest_removal_, &edit);
    if (edit.earlier != nullptr) edit.earlier->followed = true;
    --growth_;
  }

  void forget(SortedRemoval<Store>& edit) noexcept {
    if (!edit.removed) return;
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
  btree::Place latest_place_;
  std::uint64_t past_store_in_ = no_epoch;
  std::ptrdiff_t growth_ = 0;
  mutable bool base_changed_ = false;
};

}  // namespace proust::PROUST_BUILD::detail
