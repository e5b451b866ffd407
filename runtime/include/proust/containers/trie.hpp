#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD::detail {

// A persistent hash trie. Copying it is O(1); an update copies just the nodes on its path that are shared.
// One Trie is not thread-safe, but tries that share nodes may be used by different threads. A member that
// throws changes nothing.
template <class K, class V>
class Trie {
 public:
  // Calls found(stored key, value). `path` is a well-mixed hash of the key, consumed from its high bits down.
  template <class Equal, class Found>
  bool find(const K& key, std::uint64_t path, const Equal& equal, Found&& found) const {
    const Node* node = root_.get();
    for (unsigned depth = 0; node != nullptr && !node->is_leaf; ++depth) {
      node = static_cast<const Branch*>(node)->children[digit(path, depth)].get();
    }
    const Leaf* leaf = node != nullptr && as_leaf(node).path == path ? match(node, key, equal) : nullptr;
    if (leaf != nullptr) found(leaf->key, leaf->value);
    return leaf != nullptr;
  }

  template <class Equal>
  void put(const K& key, std::uint64_t path, const Equal& equal, V&& value) {
    Link* link = &root_;
    for (unsigned depth = 0; link->get() != nullptr; ++depth) {
      if (link->get()->is_leaf) {
        const std::uint64_t other_path = as_leaf(link->get()).path;
        if (other_path == path) break;
        Link branch(new Branch);
        static_cast<Branch*>(branch.get())->children[digit(other_path, depth)] = std::move(*link);
        *link = std::move(branch);
      }
      link = &own_branch(*link).children[digit(path, depth)];
    }
    const Leaf* old = match(link->get(), key, equal);
    Link others = old == nullptr ? *link : without(*link, *old);
    *link = Link(new Leaf(path, old == nullptr ? key : old->key, std::move(value), std::move(others)));
    size_ += old == nullptr ? 1 : 0;
  }

  template <class Equal>
  void erase(const K& key, std::uint64_t path, const Equal& equal) {
    if (!find(key, path, equal, [](const K& /*stored*/, const V& /*value*/) {})) return;
    erase_below(root_, 0, key, path, equal);
    --size_;
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  template <class Visit>
  void for_each(Visit& visit) const {
    walk(root_.get(), visit);
  }

 private:
  static constexpr unsigned digit_bits = 3;

  struct Node {
    explicit Node(bool leaf) : is_leaf(leaf) {}

    std::atomic<std::uint32_t> owners{1};
    bool is_leaf;
  };
  struct Branch;
  struct Leaf;

  // Not a shared_ptr, whose use_count() does not synchronize with the owners that have let go.
  class Link {
   public:
    Link() = default;
    explicit Link(Node* node) noexcept : node_(node) {}
    Link(const Link& other) noexcept : node_(other.node_) {
      if (node_ != nullptr) node_->owners.fetch_add(1, std::memory_order_relaxed);
    }
    Link(Link&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
    Link& operator=(Link other) noexcept {
      std::swap(node_, other.node_);
      return *this;
    }
    ~Link() {
      if (node_ != nullptr && node_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) destroy(node_);
    }

    [[nodiscard]] Node* get() const noexcept { return node_; }
    [[nodiscard]] bool shared() const noexcept { return node_->owners.load(std::memory_order_acquire) > 1; }

   private:
    [[gnu::noinline]] static void destroy(Node* node) noexcept {
      if (node->is_leaf) {
        delete static_cast<Leaf*>(node);
      } else {
        delete static_cast<Branch*>(node);
      }
    }

    Node* node_ = nullptr;
  };

  struct Branch : Node {
    Branch() : Node(false) {}
    Branch(const Branch& other) : Node(false), children(other.children) {}

    std::array<Link, 1U << digit_bits> children;
  };

  // Immutable. Keys with equal hashes form a list.
  struct Leaf : Node {
    template <class Value>
    Leaf(std::uint64_t key_path, K stored_key, Value&& stored_value, Link others)
        : Node(true),
          path(key_path),
          key(std::move(stored_key)),
          value(std::forward<Value>(stored_value)),
          same_path(std::move(others)) {}

    std::uint64_t path;
    K key;
    V value;
    Link same_path;
  };

  static const Leaf& as_leaf(const Node* node) noexcept { return *static_cast<const Leaf*>(node); }

  static std::size_t digit(std::uint64_t path, unsigned depth) noexcept {
    return static_cast<std::size_t>(path << (depth * digit_bits) >> (64 - digit_bits));
  }

  static Branch& own_branch(Link& link) {
    if (link.shared()) link = Link(new Branch(*static_cast<const Branch*>(link.get())));
    return *static_cast<Branch*>(link.get());
  }

  template <class Equal>
  static const Leaf* match(const Node* list, const K& key, const Equal& equal) {
    while (list != nullptr && !equal(as_leaf(list).key, key)) list = as_leaf(list).same_path.get();
    return static_cast<const Leaf*>(list);
  }

  // The list of leaves less one, in any order.
  static Link without(const Link& list, const Leaf& unwanted) {
    Link rest = unwanted.same_path;
    for (const Node* node = list.get(); node != &unwanted; node = as_leaf(node).same_path.get()) {
      const Leaf& leaf = as_leaf(node);
      rest = Link(new Leaf(leaf.path, leaf.key, leaf.value, rest));
    }
    return rest;
  }

  template <class Equal>
  static void erase_below(Link& link, unsigned depth, const K& key, std::uint64_t path, const Equal& equal) {
    if (link.get()->is_leaf) {
      if (const Leaf* leaf = match(link.get(), key, equal)) link = without(link, *leaf);
      return;
    }
    Branch& branch = own_branch(link);
    erase_below(branch.children[digit(path, depth)], depth + 1, key, path, equal);
    // A branch with no child, or just a leaf, gives way to it.
    Link* only = nullptr;
    for (Link& child : branch.children) {
      if (child.get() == nullptr) continue;
      if (only != nullptr || !child.get()->is_leaf) return;
      only = &child;
    }
    link = only == nullptr ? Link() : std::move(*only);
  }

  template <class Visit>
  static void walk(const Node* node, Visit& visit) {
    for (; node != nullptr && node->is_leaf; node = as_leaf(node).same_path.get()) {
      visit(as_leaf(node).key, as_leaf(node).value);
    }
    if (node == nullptr) return;
    for (const Link& child : static_cast<const Branch*>(node)->children) walk(child.get(), visit);
  }

  Link root_;
  std::size_t size_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
