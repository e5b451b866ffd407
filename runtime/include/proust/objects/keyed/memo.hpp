#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/objects/element_traits.hpp"
#include "proust/objects/keyed/edits.hpp"
#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::detail {

// The memo of a keyed container: the newest pending edit of each key that the attempt has changed. The look
// finds that edit and hands it to the next, so a key is searched for once in a call. The first few edits are
// one list.
template <class Container>
class KeyMemo {
  using K = typename Container::key_type;
  using V = typename Container::mapped_type;
  using Edit = KeyEdit<K, V>;

 public:
  PROUST_INLINE KeyMemo(const Container& base, Arena& arena) noexcept : base_(base), arena_(arena) {}

  // If not, the key is as in the container.
  [[nodiscard]] PROUST_INLINE bool may_have_changed(std::size_t hash) const noexcept {
    return index_.may_have(hash);
  }

  // Whether the keys that have no edit are as in the container.
  [[nodiscard]] bool shows_base() const noexcept { return !index_.cleared; }

  template <class Key>
  PROUST_INLINE Edit* newest_edit(const Key& key, std::size_t hash) const {
    Edit* edit = bucket(hash);
    while (edit != nullptr && !(edit->hash == hash && equal_keys(base_.key_eq(), edit->key, key)))
      edit = edit->next_in_bucket;
    return edit;
  }

  [[nodiscard]] std::size_t size() const {
    return (index_.cleared ? 0 : base_.size()) + static_cast<std::size_t>(index_.growth);
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    if (!index_.cleared) {
      base_.for_each([&](const K& key, const V& value) {
        const std::size_t hash = spread(base_.hash_function()(key));
        if (!may_have_changed(hash) || newest_edit(key, hash) == nullptr) visit(key, value);
      });
    }
    for (const Edit* edit = index_.few; edit != nullptr; edit = edit->next_in_bucket) {
      if (edit->after) visit(edit->key, *edit->after);
    }
    for (const Edit* edit = index_.bound; edit != nullptr; edit = edit->next_bound)
      visit(edit->key, *edit->after);
  }

  PROUST_INLINE void remember(Edit& edit) {
    if (is_void(edit)) return;
    const std::ptrdiff_t growth = edit.growth();
    const std::size_t hash = edit.hash;
    if (edit.shadowed != nullptr || index_.edits >= most_in_one_list) [[unlikely]] {
      replace_shadowed(edit);
    } else {
      edit.next_in_bucket = std::exchange(index_.few, &edit);
    }
    index_.note(hash);
    index_.growth += growth;
    ++index_.edits;
  }

  void forget(Edit& edit) noexcept {
    if (is_void(edit)) return;
    unlink(edit);
    index_.growth -= edit.growth();
    if (edit.shadowed == nullptr) return;
    edit.shadowed->superseded = false;
    link(*edit.shadowed);
  }

  void remember(ClearEdit<K, V>& edit) noexcept {
    edit.hidden = std::exchange(index_, {.cleared = true});
    index_.filter.fill(~std::uint64_t{0});
  }
  void forget(ClearEdit<K, V>& edit) noexcept { index_ = edit.hidden; }

 private:
  static constexpr std::size_t most_in_one_list = hooks::miniature ? 2 : 16;

  // It holds an argument that was never stored, and so may be gone.
  static bool is_void(const Edit& edit) noexcept { return !HasPlainKeys<Container> && edit.idle(); }

  PROUST_INLINE Edit*& bucket(std::size_t hash) const noexcept {
    return index_.buckets == nullptr ? index_.few : index_.buckets[(hash * golden_ratio >> 32) & index_.mask];
  }

  [[gnu::noinline]] void replace_shadowed(Edit& edit) {
    if (index_.edits >= most_in_one_list && index_.edits >= index_.mask) grow();
    if (Edit* shadowed = edit.shadowed) {
      unlink(*shadowed);
      // Without its removal, the container would keep an old key that only equals the new one.
      shadowed->superseded = HasPlainKeys<Container> || shadowed->after;
    }
    link(edit);
  }

  void link(Edit& edit) noexcept {
    edit.next_in_bucket = std::exchange(bucket(edit.hash), &edit);
    if (index_.buckets == nullptr || !edit.after) return;
    edit.previous_bound = nullptr;
    edit.next_bound = std::exchange(index_.bound, &edit);
    if (edit.next_bound != nullptr) edit.next_bound->previous_bound = &edit;
  }

  void unlink(Edit& edit) noexcept {
    Edit** place = &bucket(edit.hash);
    while (*place != &edit) place = &(*place)->next_in_bucket;
    *place = edit.next_in_bucket;
    if (index_.buckets == nullptr || !edit.after) return;
    (edit.previous_bound == nullptr ? index_.bound : edit.previous_bound->next_bound) = edit.next_bound;
    if (edit.next_bound != nullptr) edit.next_bound->previous_bound = edit.previous_bound;
  }

  void grow() {
    const std::size_t mask = index_.mask == 0 ? 8 * most_in_one_list - 1 : 4 * index_.mask + 3;
    Edit* const* old = std::exchange(index_.buckets, arena_.array<Edit*>(mask + 1));
    const std::size_t old_mask = std::exchange(index_.mask, mask);
    Edit* const few = std::exchange(index_.few, nullptr);
    index_.bound = nullptr;
    for (std::size_t i = 0; i <= old_mask; ++i) {
      for (Edit* edit = old == nullptr ? few : old[i]; edit != nullptr;)
        link(*std::exchange(edit, edit->next_in_bucket));
    }
  }

  mutable EditIndex<K, V> index_;
  const Container& base_;
  Arena& arena_;
};

}  // namespace proust::PROUST_BUILD::detail
