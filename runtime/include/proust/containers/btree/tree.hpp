// A concurrent B+-tree with optimistic lock coupling. Readers take no lock. A writer holds one leaf, unless
// it has to reshape the tree. Each separator is the key of a live entry, so no copy of a key outlasts its
// removal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <type_traits>
#include <utility>

#include "proust/containers/btree/reshaping.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail::btree {

// The point between two entries where a search ended. While its leaf is unchanged, it spares the next search.
struct Place {
  // A guess at another point, some entries further on. No leaf has its version, so it is always checked.
  [[nodiscard]] Place guess(unsigned entries) const noexcept {
    return {leaf, ~Node::Version{0}, unlinked, index + entries};
  }

  Node* leaf = nullptr;
  Node::Version version = 0;
  std::uint64_t unlinked = 0;
  unsigned index = 0;
};

// The tree has no comparator. Each call takes `precedes(key)`, which is true for the keys before the point
// that it seeks. If that throws, the call has changed nothing. Every call is linearizable. If keys are
// `borrowed`, their owner may free what they point to once Reclaimer::wait_for_readers_of() their names has
// returned.
template <class K, class V, bool borrowed = false, unsigned leaf_keys = hooks::miniature ? 2 : 16,
          unsigned inner_keys = hooks::miniature ? 3 : 31>
class Tree {
 public:
  using Parts = Nodes<K, V, leaf_keys, inner_keys>;
  using Reading = Reclaimer::Reading;

  Tree() { top_.root = top_.first_leaf = new typename Parts::Leaf; }
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;
  ~Tree() { destroy(top_.root); }

  [[nodiscard]] const Reclaimer& reclaimer() const noexcept { return reclaimer_; }

  // Calls take(row) for the entries of one leaf from the point on, while it returns true; or once with a row
  // that is false, at the end. A row is good until `take` returns. `place` is where the point was, a guess or
  // nothing. Afterwards it is the point before the first row.
  template <class Precedes, class Take>
  PROUST_INLINE void read(const Reading& reading, const Precedes& point, Place& place, Take take) const {
    for (Waiter waiter;; waiter.pause()) {
      if (place.index == 0) place.leaf = nullptr;  // an insertion there changes only the leaf to the left
      seek(naming(reading, point), place);
      if (try_read(reading, place, take)) return;
    }
  }

  // Calls take_before(row) for the entry before the point and, if that returns true, reads on as of the same
  // moment, for which it may have to start again. `place` is only a guess, and is set to the point.
  template <class Precedes, class Before, class Take = Always<false>>
  PROUST_INLINE void locate(const Reading& reading, const Precedes& point, Place& place, Before take_before,
                            Take take = {}) const {
    place = place.guess(0);
    for (Waiter waiter;; waiter.pause()) {
      seek(naming(reading, point), place);
      Place at = place;
      auto before = leaf_at(at).row(std::max(at.index, 1U) - 1);
      if (at.index == 0) before.mark = no_entry;
      if constexpr (borrowed) reading.name_key(1, before.name());
      if (at.leaf->version() != at.version) continue;
      if (!take_before(std::as_const(before)) || try_read(reading, at, take)) return;
    }
  }

  // Whether exactly one entry was before the place.
  [[nodiscard]] bool follows_first_entry(const Place& place) const noexcept {
    return place.index == 1 && place.leaf == top_.first_leaf.load(std::memory_order_acquire);
  }

  // The three updates take a `place` as read() does, and leave one that serves to guess from.

  // Adds an entry at the point.
  template <class Precedes>
  PROUST_INLINE void insert(const Precedes& point, Place& place, const K& key, V&& value, Mark mark) {
    typename Parts::KeyCell::Fresh fresh_key(std::in_place, key);
    typename Parts::ValueCell::Fresh fresh_value(std::in_place, std::move(value));
    const typename Parts::Row row{fresh_key.copy(), fresh_value.copy(), mark};
    const Reading reading(reclaimer_);
    const auto& precedes = naming(reading, point);
    auto& leaf = hold(precedes, place);
    if (leaf.count() < leaf_keys) [[likely]] {
      leaf.insert(place.index++, row);
      leaf.release();
    } else {
      leaf.release();
      reshape(precedes, [row](Reshaping<Parts>& change, const Place& at) { change.insert(at.index, row); });
    }
    fresh_key.hand_over();
    fresh_value.hand_over();
  }

  // Replaces the value of the entry before the point.
  template <class Precedes>
  PROUST_INLINE void assign(const Precedes& point, Place& place, V&& value) {
    typename Parts::ValueCell::Fresh fresh(std::in_place, std::move(value));
    typename Parts::ValueCell::Copy replaced{};
    {
      const Reading reading(reclaimer_);
      auto& leaf = hold(naming(reading, point), place);
      if (place.index == 0) return leaf.release();
      auto& cell = leaf.values[place.index - 1];
      if constexpr (Parts::ValueCell::boxed) replaced = cell.load();
      cell.store(fresh.copy());
      fresh.hand_over();
      leaf.release();
    }
    replaced.retire(reclaimer_);
  }

  // Removes the entry before the point. Returns its key. One that is borrowed is the caller's to
  // destroy, after waiting for its readers, so that no destructor runs once its owner is free to act.
  template <class Precedes>
  typename Parts::KeyCell::Copy erase(const Precedes& point, Place& place) {
    typename Parts::Row removed{};
    Unlinked unlinked;
    {
      const Reading reading(reclaimer_);
      const auto& precedes = naming(reading, point);
      auto& leaf = hold(precedes, place);
      if ((place.index > 1 || follows_first_entry(place)) && leaf.count() > Reshaping<Parts>::sparse)
          [[likely]] {
        removed = leaf.row(--place.index);
        leaf.erase(place.index);
        leaf.release();
      } else {
        leaf.release();
        reshape(precedes, [&](Reshaping<Parts>& change, const Place& at) {
          if (at.index == 0) return;
          removed = leaf_at(at).row(at.index - 1);
          change.erase(at.index - 1, unlinked);
        });
      }
    }
    if (!removed) return removed.key;
    if (!borrowed) removed.key.retire(reclaimer_);
    removed.value.retire(reclaimer_);
    for (Node* node : std::span(unlinked.nodes.data(), unlinked.count)) {
      node->level == 0 ? reclaimer_.retire(static_cast<typename Parts::Leaf*>(node))
                       : reclaimer_.retire(static_cast<typename Parts::Inner*>(node));
    }
    return removed.key;
  }

 private:
  static auto& leaf_at(const Place& place) noexcept {
    return static_cast<typename Parts::Leaf&>(*place.leaf);
  }

  template <class Precedes>
  PROUST_INLINE static decltype(auto) naming([[maybe_unused]] const Reading& reading, const Precedes& point) {
    if constexpr (borrowed && !std::is_same_v<Precedes, Middle> && !std::is_same_v<Precedes, Always<false>> &&
                  !std::is_same_v<Precedes, Always<true>>) {
      return Naming<Precedes>{point, reading};
    } else {
      return point;
    }
  }

  static void destroy(Node* node) noexcept {
    if (node->level == 0) {
      const std::unique_ptr<typename Parts::Leaf> leaf(static_cast<typename Parts::Leaf*>(node));
      for (unsigned i = 0; i < leaf->count(); ++i) {
        leaf->keys[i].load().destroy();
        leaf->values[i].load().destroy();
      }
    } else {
      const std::unique_ptr<typename Parts::Inner> inner(static_cast<typename Parts::Inner*>(node));
      for (unsigned i = 0; i <= inner->count(); ++i) destroy(inner->child(i));
    }
  }

  // Asks for a node's lines all at once, where a search would wait for one after the other.
  template <class AnyNode>
  PROUST_INLINE static void prefetch(const Node* node) noexcept {
    [node]<std::size_t... line>(std::index_sequence<line...>) PROUST_INLINE {
      (__builtin_prefetch(reinterpret_cast<const char*>(node) + line * cache_line), ...);
    }(std::make_index_sequence<std::min<std::size_t>(sizeof(AnyNode) / cache_line, 12)>());
  }

  [[nodiscard]] PROUST_INLINE bool still_exists(const Place& place) const noexcept {
    return place.leaf != nullptr && top_.unlinked.load(std::memory_order_acquire) == place.unlinked;
  }

  // Sets the place to the point, in a leaf that nobody held. The caller has yet to check the leaf's version.
  template <class Precedes>
  PROUST_INLINE void seek(const Precedes& precedes, Place& place) const {
    if constexpr (std::is_same_v<Precedes, Always<false>>) {
      for (Waiter waiter;; waiter.pause()) {
        const std::uint64_t unlinked = top_.unlinked.load(std::memory_order_acquire);
        Node* leaf = top_.first_leaf.load(std::memory_order_acquire);  // it is the first until it is unlinked
        place = {leaf, leaf->version(), unlinked, 0};
        if (!Node::is_held(place.version)) [[likely]]
          return;
      }
    } else if (!still_exists(place) || !is_at(precedes, place)) {
      search_anew(precedes, place);
    }
  }

  // Whether the place is right, once it has the leaf's present version.
  template <class Precedes>
  PROUST_INLINE static bool is_at(const Precedes& precedes, Place& place) {
    const auto& leaf = leaf_at(place);
    const Node::Version version = leaf.version();
    if (std::exchange(place.version, version) == version) return true;
    const unsigned index = place.index;
    const unsigned count = leaf.count();
    if (Node::is_held(version) || index - 1 >= count || !precedes_at(leaf, version, precedes, index - 1))
      return false;
    return index == count ? leaf.next.load(std::memory_order_acquire) == nullptr
                          : !precedes_at(leaf, version, precedes, index);
  }

  // Searches the place's leaf, or the next if all its keys precede the point. A leaf has the point if one of
  // its keys precedes it, and another follows it or no leaf does.
  template <class Precedes>
  [[gnu::noinline]] static bool search_near(const Precedes precedes, Place& place) {
    for (unsigned hops = 0; hops != 2; ++hops) {
      const auto& leaf = leaf_at(place);
      place.version = leaf.version();
      const unsigned count = leaf.count();
      if (Node::is_held(place.version) || count == 0) break;
      Node* next = leaf.next.load(std::memory_order_acquire);
      if (next == nullptr || !precedes_at(leaf, place.version, precedes, count - 1))
        return (place.index = search(leaf, place.version, precedes)) != 0;
      place.leaf = next;
    }
    return false;
  }

  template <class Precedes>
  [[gnu::noinline]] void search_anew(const Precedes precedes, Place& place, Path* path = nullptr) const {
    if (still_exists(place) && search_near(precedes, place)) return;
    for (Waiter waiter; !descend(precedes, place, path);) waiter.pause();
  }

  // False if a writer got in the way.
  template <class Precedes>
  PROUST_INLINE bool descend(const Precedes& precedes, Place& place, Path* path) const {
    const std::uint64_t unlinked = top_.unlinked.load(std::memory_order_acquire);
    Node* node = top_.root.load(std::memory_order_acquire);
    Node::Version version = node->version();
    if (Node::is_held(version) || node != top_.root.load(std::memory_order_acquire)) return false;
    if (path != nullptr) path->depth = 0;
    for (unsigned level = node->level; level != 0; --level) {
      const auto& inner = static_cast<const typename Parts::Inner&>(*node);
      const unsigned index = search(inner, version, precedes);
      if (path != nullptr) path->turns[path->depth++] = {node, index};
      node = inner.child(index);
      level == 1 ? prefetch<typename Parts::Leaf>(node) : prefetch<typename Parts::Inner>(node);
      const Node::Version parent_version = std::exchange(version, node->version());
      if (inner.version() != parent_version || Node::is_held(version)) [[unlikely]]
        return false;
    }
    place = {node, version, unlinked, search(static_cast<typename Parts::Leaf&>(*node), version, precedes)};
    return true;
  }

  // False if a writer got in the way of the first row.
  template <class Take>
  PROUST_INLINE static bool try_read([[maybe_unused]] const Reading& reading, Place& place, Take& take) {
    if (place.index >= place.leaf->count()) [[unlikely]] {
      Node* next = leaf_at(place).next.load(std::memory_order_acquire);
      const Node::Version version = next == nullptr ? 0 : next->version();
      if (Node::is_held(version) || place.leaf->version() != place.version) return false;
      if (next == nullptr) return take(typename Parts::Row{}), true;
      place = {next, version, place.unlinked, 0};
    }
    const auto& leaf = leaf_at(place);
    const Node::Version version = place.version;
    const std::size_t count = leaf.count();
    for (std::size_t index = place.index; index < count; ++index) {
      const auto row = leaf.row(index);
      if constexpr (borrowed) reading.name_key(2, row.name());
      if (leaf.version() != version) [[unlikely]]
        return index != place.index;
      if (!take(row)) return true;
    }
    if (const Node* next = leaf.next.load(std::memory_order_relaxed)) prefetch<typename Parts::Leaf>(next);
    return place.index < count;
  }

  // Sets the place to the point, and holds its leaf.
  template <class Precedes>
  PROUST_INLINE auto& hold(const Precedes& precedes, Place& place) const {
    seek(precedes, place);
    while (!place.leaf->try_hold(place.version)) [[unlikely]]
      search_anew(precedes, place);
    return leaf_at(place);
  }

  template <class Precedes, class Change>
  [[gnu::noinline]] void reshape(const Precedes precedes, Change change) {
    const std::lock_guard lock(reshaping_);
    Path path;
    Place place;
    do {
      search_anew(precedes, place = {}, &path);
    } while (!place.leaf->try_hold(place.version));
    Reshaping<Parts> reshaping(top_, path, leaf_at(place));
    change(reshaping, place);
  }

  Top top_;
  Reclaimer reclaimer_;
  alignas(cache_line) Latch reshaping_;
};

}  // namespace proust::PROUST_BUILD::detail::btree
