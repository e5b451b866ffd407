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
#include "proust/containers/btree/search.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail::btree {

// The point between two entries where a search ended. While its leaf is unchanged, it spares the next search.
struct Place {
  // A guess at the point one entry further on. No leaf has its version, so it is always checked.
  [[nodiscard]] Place next() const noexcept { return {leaf, ~Node::Version{0}, unlinked, index + 1}; }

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

  // The rows that a call returns are good for as long as its Reading of this lives, and with borrowed keys
  // until the next call.
  [[nodiscard]] const Reclaimer& reclaimer() const noexcept { return reclaimer_; }

  // The entries on both sides of a point. One that does not exist has the mark `no_entry`.
  struct Spot {
    typename Parts::Row before;
    typename Parts::Row after;
  };

  // The point may be in the same leaf as `place`, which then spares the way down. It is set to the point.
  template <class Precedes>
  PROUST_INLINE void locate(const Reading& reading, const Precedes& point, Place& place, Spot& spot) const {
    const auto& precedes = naming(reading, point);
    bool placed = still_exists(place) && search_leaf(precedes, place);
    for (Waiter waiter;; waiter.pause()) {
      if (!std::exchange(placed, false) && !descend(precedes, place, nullptr)) continue;
      Place next = place;
      spot.before = next.index == 0 ? typename Parts::Row{} : leaf_at(next).row(next.index - 1);
      if constexpr (borrowed) reading.name_key(1, spot.before.name());
      if (!skip_end_of_leaf(next)) continue;
      spot.after = next.index < next.leaf->count() ? leaf_at(next).row(next.index) : typename Parts::Row{};
      if constexpr (borrowed) reading.name_key(2, spot.after.name());
      if (next.leaf->version() == next.version) [[likely]]
        return;
    }
  }

  // Calls take(row) for the entries of one leaf from the point on, while it returns true; or once for the
  // end, if there is none. `place` may say where the point was. Afterwards it is the point before the first
  // row.
  template <class Precedes, class Take>
  PROUST_INLINE void read(const Reading& reading, const Precedes& point, Place& place, Take take) const {
    const auto& precedes = naming(reading, point);
    // An insertion before the first row of a leaf changes only the leaf to its left.
    bool placed = place.index != 0 && still_exists(place);
    for (Waiter waiter;; waiter.pause()) {
      if (!std::exchange(placed, false) && !descend(precedes, place, nullptr)) continue;
      if (!skip_end_of_leaf(place)) continue;
      const auto& leaf = leaf_at(place);
      const unsigned count = leaf.count();
      const Node::Version version = place.version;
      const unsigned first = place.index;
      for (unsigned index = first;; ++index) {
        const auto row = index < count ? leaf.row(index) : typename Parts::Row{};
        if constexpr (borrowed) reading.name_key(2, row.name());
        if (leaf.version() != version) [[unlikely]] {
          if (index == first) break;
          return;
        }
        const bool last = index + 1 >= count;
        if (last && index != first) prefetch<typename Parts::Leaf>(leaf.next.load(std::memory_order_relaxed));
        if (!take(row) || last) return;
      }
    }
  }

  // Whether exactly one entry was before the place.
  [[nodiscard]] bool follows_first_entry(const Place& place) const noexcept {
    return place.index == 1 && place.leaf == top_.first_leaf.load(std::memory_order_acquire);
  }

  // The three updates take a `hint`: where the point was, if that is known.

  // Adds an entry at the point.
  template <class Precedes>
  void insert(const Precedes& point, const Place& hint, const K& key, V&& value, Mark mark) {
    typename Parts::KeyCell::Fresh fresh_key(std::in_place, key);
    typename Parts::ValueCell::Fresh fresh_value(std::in_place, std::move(value));
    const typename Parts::Row row{fresh_key.copy(), fresh_value.copy(), mark};
    const Reading reading(reclaimer_);
    const auto& precedes = naming(reading, point);
    const Place place = hold(precedes, hint);
    auto& leaf = leaf_at(place);
    if (leaf.count() < leaf_keys) [[likely]] {
      leaf.insert(place.index, row);
      leaf.release();
    } else {
      leaf.release();
      reshape(precedes, [&](Reshaping<Parts>& change, const Place& at) { change.insert(at.index, row); });
    }
    fresh_key.hand_over();
    fresh_value.hand_over();
  }

  // Replaces the value of the entry before the point.
  template <class Precedes>
  PROUST_INLINE void assign(const Precedes& point, const Place& hint, V&& value) {
    typename Parts::ValueCell::Fresh fresh(std::in_place, std::move(value));
    typename Parts::ValueCell::Copy replaced{};
    {
      const Reading reading(reclaimer_);
      const Place place = hold(naming(reading, point), hint);
      auto& leaf = leaf_at(place);
      if (place.index == 0) return leaf.release();
      if constexpr (Parts::ValueCell::boxed) replaced = leaf.values[place.index - 1].load();
      leaf.values[place.index - 1].store(fresh.copy());
      fresh.hand_over();
      leaf.release();
    }
    replaced.retire(reclaimer_);
  }

  // Removes the entry before the point. Returns its key. One that is borrowed is the caller's to
  // destroy, after waiting for its readers, so that no destructor runs once its owner is free to act.
  template <class Precedes>
  typename Parts::KeyCell::Copy erase(const Precedes& point, const Place& hint) {
    typename Parts::Row removed{};
    Unlinked unlinked;
    {
      const Reading reading(reclaimer_);
      const auto& precedes = naming(reading, point);
      const Place place = hold(precedes, hint);
      auto& leaf = leaf_at(place);
      if ((place.index > 1 || follows_first_entry(place)) && leaf.count() > Reshaping<Parts>::sparse)
          [[likely]] {
        removed = leaf.row(place.index - 1);
        leaf.erase(place.index - 1);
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
    if (removed.mark == no_entry) return removed.key;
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
    if (node == nullptr) return;
    [node]<std::size_t... line>(std::index_sequence<line...>) PROUST_INLINE {
      (__builtin_prefetch(reinterpret_cast<const char*>(node) + line * cache_line), ...);
    }(std::make_index_sequence<std::min<std::size_t>(sizeof(AnyNode) / cache_line, 12)>());
  }

  [[nodiscard]] PROUST_INLINE bool still_exists(const Place& place) const noexcept {
    return place.leaf != nullptr && top_.unlinked.load(std::memory_order_acquire) == place.unlinked;
  }

  // False if a writer got in the way. The caller has yet to check the leaf's version.
  template <class Precedes>
  bool descend(const Precedes& precedes, Place& place, Path* path) const {
    const std::uint64_t unlinked = top_.unlinked.load(std::memory_order_acquire);
    if constexpr (std::is_same_v<Precedes, Always<false>>) {
      Node* leaf = top_.first_leaf.load(std::memory_order_acquire);  // it is the first until it is unlinked
      place = {leaf, leaf->version(), unlinked, 0};
      return !Node::is_held(place.version);
    }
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

  // Searches the place's leaf as it is now. True if that shows the point to be there: a key of the leaf
  // precedes it, and another follows it or no leaf does. The caller has yet to check the version.
  template <class Precedes>
  PROUST_INLINE static bool search_leaf(const Precedes& precedes, Place& place) {
    const auto& leaf = leaf_at(place);
    place.version = leaf.version();
    if (Node::is_held(place.version)) return false;
    const unsigned count = leaf.count();
    const bool last = leaf.next.load(std::memory_order_acquire) == nullptr;
    const auto is_after = [&](unsigned rows) PROUST_INLINE {
      return rows - 1 < count && precedes_at(leaf, place.version, precedes, rows - 1) &&
             (rows == count || !precedes_at(leaf, place.version, precedes, rows));
    };
    // Mostly the point has stayed, or has moved on by one entry or to the end.
    if (!is_after(place.index)) {
      place.index = is_after(place.index + 1) ? place.index + 1
                    : is_after(count)         ? count
                                              : search(leaf, place.version, precedes);
    }
    return place.index - 1 < count - unsigned{!last};
  }

  // Moves a place at the end of its leaf to the start of the next. False if a writer got in the way.
  PROUST_INLINE static bool skip_end_of_leaf(Place& place) noexcept {
    if (place.index < place.leaf->count()) [[likely]]
      return true;
    Node* next = leaf_at(place).next.load(std::memory_order_acquire);
    if (next == nullptr) return true;
    const Node::Version version = next->version();
    if (Node::is_held(version) || place.leaf->version() != place.version) return false;
    place = {next, version, place.unlinked, 0};
    return true;
  }

  // Returns the point, with its leaf held.
  template <class Precedes>
  PROUST_INLINE Place hold(const Precedes& precedes, const Place& hint) const {
    if (!still_exists(hint)) return search_and_hold(precedes, nullptr);
    if (hint.leaf->version() == hint.version && hint.leaf->try_hold(hint.version)) [[likely]]
      return hint;
    return hold_near(precedes, hint);
  }

  // The leaf has changed, mostly by an earlier edit of the same commit, and may have split.
  template <class Precedes>
  [[gnu::noinline]] Place hold_near(const Precedes& precedes, Place place) const {
    const bool found =
        search_leaf(precedes, place) ||
        (!Node::is_held(place.version) && skip_end_of_leaf(place) && search_leaf(precedes, place));
    return found && place.leaf->try_hold(place.version) ? place : search_and_hold(precedes, nullptr);
  }

  template <class Precedes>
  [[gnu::noinline]] Place search_and_hold(const Precedes& precedes, Path* path) const {
    Place place;
    for (Waiter waiter; !descend(precedes, place, path) || !place.leaf->try_hold(place.version);)
      waiter.pause();
    return place;
  }

  template <class Precedes, class Change>
  [[gnu::noinline]] void reshape(const Precedes& precedes, Change change) {
    const std::lock_guard lock(reshaping_);
    Path path;
    const Place place = search_and_hold(precedes, &path);
    Reshaping<Parts> reshaping(top_, path, leaf_at(place));
    change(reshaping, place);
  }

  Top top_;
  Reclaimer reclaimer_;
  alignas(cache_line) Latch reshaping_;
};

}  // namespace proust::PROUST_BUILD::detail::btree
