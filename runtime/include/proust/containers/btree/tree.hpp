// A concurrent B+-tree with optimistic lock coupling. Readers take no lock. A writer holds one leaf, unless
// it has to reshape the tree. Each separator is the key of a live entry, so no copy of a key outlasts its
// removal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <type_traits>
#include <utility>

#include "proust/containers/btree/reshaping.hpp"
#include "proust/containers/btree/search.hpp"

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
// that it seeks. If that throws, the call has changed nothing. Every call is linearizable.
template <class K, class V, unsigned leaf_keys = hooks::miniature ? 2 : 16,
          unsigned inner_keys = hooks::miniature ? 3 : 31>
class Tree {
 public:
  using Parts = Nodes<K, V, leaf_keys, inner_keys>;
  using Reading = typename Grace<Parts>::Reading;

  Tree() { top_.root = top_.first_leaf = new typename Parts::Leaf; }
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;
  ~Tree() { destroy(top_.root); }

  // The rows that a call returns are good for as long as its Reading of this lives.
  [[nodiscard]] const Grace<Parts>& grace() const noexcept { return grace_; }
  void wait_for_readers() const noexcept { grace_.wait_for_readers(); }

  // The entries on both sides of a point. One that does not exist has the mark `no_entry`.
  struct Spot {
    typename Parts::Row before;
    typename Parts::Row after;
  };

  // The point may be in the same leaf as `place`, which then spares the way down. It is set to the point.
  template <class Precedes>
  PROUST_INLINE void locate(const Reading& /*reading*/, const Precedes& precedes, Place& place,
                            Spot& spot) const {
    bool placed = still_exists(place) && search_leaf(precedes, place);
    for (Waiter waiter;; waiter.pause()) {
      if (!std::exchange(placed, false) && !descend(precedes, place, nullptr)) continue;
      Place next = place;
      spot.before = next.index == 0 ? typename Parts::Row{} : leaf_at(next).row(next.index - 1);
      if (!skip_end_of_leaf(next)) continue;
      spot.after = next.index < next.leaf->count() ? leaf_at(next).row(next.index) : typename Parts::Row{};
      if (next.leaf->version() == next.version) [[likely]]
        return;
    }
  }

  // Calls take(row) for the entries of one leaf from the point on, while it returns true; or once for the
  // end, if there is none. `place` may say where the point was. Afterwards it is the point before the first
  // row.
  template <class Precedes, class Take>
  PROUST_INLINE void read(const Reading& /*reading*/, const Precedes& precedes, Place& place,
                          Take take) const {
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

  // The three updates take a `hint`: where the point was, if that is known. `ripe` receives what may now
  // be freed, so that the caller chooses when destructors run.

  // Adds an entry at the point.
  template <class Precedes>
  void insert(const Precedes& precedes, const Place& hint, const K& key, V&& value, Mark mark) {
    typename Parts::KeyCell::Fresh fresh_key(std::in_place, key);
    typename Parts::ValueCell::Fresh fresh_value(std::in_place, std::move(value));
    const typename Parts::Row row{fresh_key.copy(), fresh_value.copy(), mark};
    const Reading reading(grace_);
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
  PROUST_INLINE void assign(const Precedes& precedes, const Place& hint, V&& value, Garbage<Parts>& ripe) {
    typename Parts::ValueCell::Fresh fresh(std::in_place, std::move(value));
    Garbage<Parts> unlinked;
    {
      const Reading reading(grace_);
      const Place place = hold(precedes, hint);
      auto& leaf = leaf_at(place);
      if (place.index == 0) return leaf.release();
      leaf.values[place.index - 1].discard(unlinked);
      leaf.values[place.index - 1].store(fresh.copy());
      fresh.hand_over();
      leaf.release();
    }
    if (unlinked.size() != 0) grace_.retire(unlinked, ripe);
  }

  // Removes the entry before the point.
  template <class Precedes>
  void erase(const Precedes& precedes, const Place& hint, Garbage<Parts>& ripe) {
    Garbage<Parts> unlinked;
    {
      const Reading reading(grace_);
      const Place place = hold(precedes, hint);
      auto& leaf = leaf_at(place);
      if ((place.index > 1 || follows_first_entry(place)) && leaf.count() > Reshaping<Parts>::sparse)
          [[likely]] {
        discard(leaf, place.index - 1, unlinked);
        leaf.erase(place.index - 1);
        leaf.release();
      } else {
        leaf.release();
        reshape(precedes, [&](Reshaping<Parts>& change, const Place& at) {
          if (at.index == 0) return;
          discard(leaf_at(at), at.index - 1, unlinked);
          change.erase(at.index - 1, unlinked);
        });
      }
    }
    if (unlinked.size() != 0) grace_.retire(unlinked, ripe);
  }

 private:
  static auto& leaf_at(const Place& place) noexcept {
    return static_cast<typename Parts::Leaf&>(*place.leaf);
  }

  static void discard(const auto& leaf, unsigned index, Garbage<Parts>& garbage) noexcept {
    leaf.keys[index].discard(garbage);
    leaf.values[index].discard(garbage);
  }

  static void destroy(Node* node) noexcept {
    Garbage<Parts> garbage;
    garbage.push(node);
    if (node->level == 0) {
      for (unsigned i = 0; i < node->count(); ++i)
        discard(*static_cast<typename Parts::Leaf*>(node), i, garbage);
    } else {
      for (unsigned i = 0; i <= node->count(); ++i)
        destroy(static_cast<typename Parts::Inner*>(node)->child(i));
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

  Grace<Parts> grace_;
  Top top_;
  alignas(cache_line) Latch reshaping_;
};

}  // namespace proust::PROUST_BUILD::detail::btree
