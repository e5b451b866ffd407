#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <mutex>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/core/per_lane.hpp"
#include "proust/objects/ref.hpp"

namespace proust::bench::PROUST_BUILD {

// An AVL tree made of Refs, the baseline for OrderedMap. In its favour, keys are plain memory, a link or a
// height is written only if it changes, it keeps no size, and it frees no node before its own end.
template <class K, class V, class Cell = Ref<V>>
class RefTree {
 public:
  std::optional<V> get(Txn& tx, const K& key) const {
    for (const Node* node = root_.get(tx); node != nullptr; node = node->children[node->key < key].get(tx)) {
      if (!(key < node->key) && !(node->key < key)) return node->value.get(tx);
    }
    return std::nullopt;
  }

  std::optional<V> put(Txn& tx, const K& key, V value) {
    Path path;
    if (Node* node = descend(tx, key, path)) return node->value.exchange(tx, std::move(value));
    path.links[--path.length]->set(tx, make_node(key, std::move(value)));
    rebalance(tx, path);
    return std::nullopt;
  }

  std::optional<V> remove(Txn& tx, const K& key) {
    Path path;
    Node* const node = descend(tx, key, path);
    if (node == nullptr) return std::nullopt;
    Node* const left = node->children[0].get(tx);
    Node* const right = node->children[1].get(tx);
    if (left == nullptr || right == nullptr) {
      path.links[--path.length]->set(tx, left == nullptr ? right : left);
    } else {
      replace_by_successor(tx, *node, path);
    }
    rebalance(tx, path);
    return node->value.get(tx);
  }

  // Calls visit(key, value) in order for low <= key < high, until it returns false. It may put to that key.
  template <class Visit>
  void for_range(Txn& tx, const K& low, const K& high, Visit visit) const {
    std::array<const Node*, most_levels> pending;
    unsigned count = 0;
    for (const Node* node = root_.get(tx); node != nullptr; node = node->children[node->key < low].get(tx)) {
      if (!(node->key < low)) pending[count++] = node;
    }
    while (count != 0 && pending[count - 1]->key < high) {
      const Node* node = pending[--count];
      if constexpr (std::is_void_v<std::invoke_result_t<Visit&, const K&, const V&>>) {
        visit(node->key, node->value.get(tx));
      } else if (!visit(node->key, node->value.get(tx))) {
        return;
      }
      for (node = node->children[1].get(tx); node != nullptr; node = node->children[0].get(tx))
        pending[count++] = node;
    }
  }

 private:
  static constexpr unsigned most_levels = 64;

  struct Node;

  class Link {
   public:
    Node* get(Txn& tx) const { return ref_.get(tx).node; }
    void set(Txn& tx, Node* node) { ref_.set(tx, {node}); }
    Node* exchange(Txn& tx, Node* node) { return ref_.exchange(tx, {node}).node; }

   private:
    struct Target {
      Node* node;
    };

    Ref<Target> ref_;
  };

  struct Node {
    Node(const K& its_key, V its_value) : key(its_key), value(std::move(its_value)) {}

    const K key;
    std::array<Link, 2> children;
    Cell value;
    Ref<int> height{1};
  };

  struct Path {
    std::array<Link*, most_levels> links;
    unsigned length = 0;
  };

  struct Pool {
    detail::Latch latch;
    std::deque<Node> nodes;
  };

  Node* make_node(const K& key, V value) {
    Pool& pool = pools_.mine();
    const std::lock_guard lock(pool.latch);
    return &pool.nodes.emplace_back(key, std::move(value));
  }

  // The path ends with the link to the key's node, or with the empty one where that belongs.
  Node* descend(Txn& tx, const K& key, Path& path) {
    for (Link* link = &root_;;) {
      path.links[path.length++] = link;
      Node* node = link->get(tx);
      if (node == nullptr || (!(key < node->key) && !(node->key < key))) return node;
      link = &node->children[node->key < key];
    }
  }

  static void replace_by_successor(Txn& tx, Node& node, Path& path) {
    const unsigned at = path.length - 1;
    Link* link = &node.children[1];
    Node* successor = link->get(tx);
    while (Node* smaller = successor->children[0].get(tx)) {
      path.links[path.length++] = std::exchange(link, &successor->children[0]);
      successor = smaller;
    }
    link->set(tx, successor->children[1].get(tx));
    for (const unsigned side : {0U, 1U}) successor->children[side].set(tx, node.children[side].get(tx));
    successor->height.set(tx, node.height.get(tx));
    path.links[at]->set(tx, successor);
    if (path.length > at + 1) path.links[at + 1] = &successor->children[1];
  }

  static int height_of(Txn& tx, const Link& link) {
    const Node* node = link.get(tx);
    return node == nullptr ? 0 : node->height.get(tx);
  }

  static void update_height(Txn& tx, Node& node) {
    const int height = 1 + std::max(height_of(tx, node.children[0]), height_of(tx, node.children[1]));
    if (height != node.height.get(tx)) node.height.set(tx, height);
  }

  // Lifts the child on that side of the link's node.
  static void rotate(Txn& tx, Link& link, bool side) {
    Node* const node = link.get(tx);
    Node* const child = node->children[side].get(tx);
    node->children[side].set(tx, child->children[!side].exchange(tx, node));
    link.set(tx, child);
    update_height(tx, *node);
    update_height(tx, *child);
  }

  // Goes up the path for as long as heights change.
  static void rebalance(Txn& tx, Path& path) {
    while (path.length != 0) {
      Link& link = *path.links[--path.length];
      Node& node = *link.get(tx);
      const int before = node.height.get(tx);
      const int left = height_of(tx, node.children[0]);
      const int right = height_of(tx, node.children[1]);
      if (left - right > 1 || right - left > 1) {
        const bool side = right > left;
        const Node& child = *node.children[side].get(tx);
        if (height_of(tx, child.children[!side]) > height_of(tx, child.children[side]))
          rotate(tx, node.children[side], !side);
        rotate(tx, link, side);
        if (height_of(tx, link) == before) return;
      } else if (1 + std::max(left, right) == before) {
        return;
      } else {
        node.height.set(tx, 1 + std::max(left, right));
      }
    }
  }

  Link root_;
  detail::PerLane<Pool> pools_;
};

}  // namespace proust::bench::PROUST_BUILD
