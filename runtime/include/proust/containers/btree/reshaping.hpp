#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "proust/containers/btree/nodes.hpp"

namespace proust::PROUST_BUILD::detail::btree {

// One change to the tree that reaches beyond a leaf. There is one at a time, so inner nodes stand still for
// it. It holds each node from its first change to the end, and so is atomic for readers. It compares no keys.
template <class Nodes>
class Reshaping {
  using Leaf = typename Nodes::Leaf;
  using Inner = typename Nodes::Inner;
  using Key = typename Nodes::KeyCell::Copy;
  using Spares = std::vector<std::unique_ptr<Inner>>;

 public:
  // A leaf with fewer rows looks for a neighbour to merge with.
  static constexpr unsigned sparse = std::max(Leaf::capacity / 4, 2U);

  // Takes over the caller's hold on the leaf at the end of the path.
  Reshaping(Top& top, const Path& path, Leaf& leaf) noexcept : top_(top), path_(path), leaf_(leaf) {
    held_[holds_++] = &leaf;
  }
  Reshaping(const Reshaping&) = delete;
  Reshaping& operator=(const Reshaping&) = delete;
  ~Reshaping() {
    while (holds_ != 0) held_[--holds_]->release();
  }

  // If it cannot allocate, it has changed nothing.
  void insert(unsigned index, const typename Nodes::Row& row) {
    if (leaf_.count() < Leaf::capacity) return leaf_.insert(index, row);
    Spares spares = allocate_inner_nodes();
    Leaf& right = *new Leaf;
    // A run of ascending keys leaves full leaves behind it.
    const unsigned kept = index != 0 && index == leaf_.after_last_insert ? index : Leaf::capacity / 2;
    leaf_.append_to(right, kept);
    leaf_.set_count(kept);
    if (index <= kept && kept < Leaf::capacity) {
      leaf_.insert(index, row);
    } else {
      right.insert(index - kept, row);
    }
    right.next.store(leaf_.next.load(std::memory_order_relaxed), std::memory_order_relaxed);
    leaf_.next.store(&right, std::memory_order_release);
    add_to_parents(right.keys[0].load(), &right, spares);
  }

  void erase(unsigned index, Unlinked& unlinked) noexcept {
    leaf_.erase(index);
    if (path_.depth == 0) return;
    if (leaf_.count() == 0) {
      drop_leaf(unlinked);
    } else {
      if (index == 0) set_least_key(path_.depth, leaf_.keys[0].load());
      const unsigned child = path_.turns[path_.depth - 1].child;
      if (leaf_.count() < sparse && !try_merge(child, unlinked)) try_merge(child + 1, unlinked);
    }
    for (Node* root = top_.root.load(); root->level != 0 && root->count() == 0; root = top_.root.load()) {
      unlink(*root, unlinked);
      top_.root.store(static_cast<Inner*>(root)->child(0), std::memory_order_release);
    }
  }

 private:
  [[nodiscard]] Inner& inner(unsigned depth) const noexcept {
    return static_cast<Inner&>(*path_.turns[depth].node);
  }

  Node** hold(Node& node) noexcept {
    Node** const slot = std::find(held_.data(), held_.data() + holds_, &node);
    if (slot != held_.data() + holds_) return slot;
    node.hold();
    held_[holds_++] = &node;
    return slot;
  }

  // The node stays held, which turns away whoever still comes to it.
  void unlink(Node& node, Unlinked& unlinked) noexcept {
    Node** const slot = hold(node);
    *slot = held_[--holds_];
    top_.unlinked.fetch_add(1, std::memory_order_release);
    unlinked.nodes[unlinked.count++] = &node;
  }

  // One for each full node above the leaf and perhaps a root, the lowest last.
  Spares allocate_inner_nodes() const {
    Spares spares;
    unsigned full = 0;
    while (full < path_.depth && inner(path_.depth - 1 - full).count() == Inner::capacity) ++full;
    for (unsigned level = full == path_.depth ? full + 1 : full; level != 0; --level)
      spares.push_back(std::make_unique<Inner>(level));
    return spares;
  }

  static Inner& take_last(Spares& spares) noexcept {
    Inner& last = *spares.back().release();
    spares.pop_back();
    return last;
  }

  void add_to_parents(Key key, Node* node, Spares& spares) noexcept {
    constexpr unsigned kept = Inner::capacity / 2;
    for (unsigned depth = path_.depth; depth-- != 0;) {
      Inner& left = inner(depth);
      const unsigned child = path_.turns[depth].child;
      hold(left);
      if (left.count() < Inner::capacity) return left.insert_after(child, key, node);
      Inner& right = take_last(spares);
      const Key middle = left.keys[kept].load();
      right.set_child(0, left.child(kept + 1));
      for (unsigned i = kept + 1; i < Inner::capacity; ++i)
        right.insert_after(right.count(), left.keys[i].load(), left.child(i + 1));
      left.set_count(kept);
      child <= kept ? left.insert_after(child, key, node) : right.insert_after(child - kept - 1, key, node);
      key = middle;
      node = &right;
    }
    Inner& root = take_last(spares);
    root.set_child(0, top_.root.load());
    root.insert_after(0, key, node);
    top_.root.store(&root, std::memory_order_release);
  }

  // One more than the depth of the last turn above `depth` that is not to a first child, or 0 if none is.
  [[nodiscard]] unsigned fork_above(unsigned depth) const noexcept {
    while (depth != 0 && path_.turns[depth - 1].child == 0) --depth;
    return depth;
  }

  // The subtree at `depth` loses the keys below this one, so searches on their way to it must fail.
  void set_least_key(unsigned depth, const Key& key) noexcept {
    const unsigned fork = fork_above(depth);
    if (fork == 0) return;
    for (unsigned between = fork - 1; between < depth; ++between) hold(inner(between));
    inner(fork - 1).keys[path_.turns[fork - 1].child - 1].store(key);
  }

  void drop_leaf(Unlinked& unlinked) noexcept {
    const unsigned fork = fork_above(path_.depth);
    if (fork != 0) {
      Node* left = inner(fork - 1).child(path_.turns[fork - 1].child - 1);
      while (left->level != 0) left = static_cast<Inner*>(left)->child(left->count());
      hold(*left);
      static_cast<Leaf*>(left)->next.store(leaf_.next.load(), std::memory_order_release);
    }
    unlink(leaf_, unlinked);
    unsigned depth = path_.depth - 1;
    for (; inner(depth).count() == 0; --depth) unlink(inner(depth), unlinked);  // the root has a key
    hold(inner(depth));
    if (path_.turns[depth].child == 0) set_least_key(depth, inner(depth).keys[0].load());
    inner(depth).erase(path_.turns[depth].child);
    if (fork == 0) top_.first_leaf.store(leaf_.next.load(), std::memory_order_release);
  }

  // Moves the rows of the parent's child `index` into the child before it, if that leaves room to spare.
  bool try_merge(unsigned index, Unlinked& unlinked) noexcept {
    Inner& parent = inner(path_.depth - 1);
    if (index == 0 || index > parent.count()) return false;
    Leaf& left = *static_cast<Leaf*>(parent.child(index - 1));
    Leaf& right = *static_cast<Leaf*>(parent.child(index));
    const auto fits = [&] { return left.count() + right.count() <= Leaf::capacity - Leaf::capacity / 4; };
    if (!fits()) return false;
    hold(left);
    hold(right);
    if (!fits()) return false;
    hold(parent);
    right.append_to(left, 0);
    left.next.store(right.next.load(), std::memory_order_release);
    parent.erase(index);
    unlink(right, unlinked);
    return true;
  }

  Top& top_;
  const Path& path_;
  Leaf& leaf_;
  std::array<Node*, Path::most_levels + 3> held_;  // the path, the leaf and its two neighbours
  unsigned holds_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail::btree
