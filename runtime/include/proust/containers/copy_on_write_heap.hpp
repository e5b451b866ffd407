#pragma once

#include <cstddef>
#include <mutex>
#include <optional>
#include <utility>

#include "proust/containers/biased_latch.hpp"
#include "proust/containers/queue_item.hpp"

namespace proust::PROUST_BUILD::detail {

// An immutable heap on a Braun tree: a left subtree has as many nodes as its sibling or one more, so every
// path is O(log n) long. Copying is O(1), and a member that throws changes nothing.
template <class T, class Compare>
class PersistentHeap {
  using Item = Shared<const QueueItem<T, Ticket>>;

 public:
  explicit PersistentHeap(const ItemOrder<T, Compare, Ticket>& order) : order_(&order) {}

  [[nodiscard]] PersistentHeap snapshot() const noexcept { return *this; }

  // As LatchedHeap::inspect.
  template <class Look>
  auto inspect(Look look) const {
    return look(
        HeapTop<QueueItem<T, Ticket>>{root_ ? root_->item.get() : nullptr, size_},
        [this](const T& value) { return holds(root_, value); }, [this](auto& into) { list(root_, into); });
  }

  void insert(const Item& item) {
    root_ = with(root_, item);
    ++size_;
  }

  // Returns null if it is empty.
  Item remove_least() {
    Item least = root_ ? root_->item : nullptr;
    if (least) erase(least);
    return least;
  }

  // O(log n) for the least item, and O(n) for any other.
  void erase(const Item& item) {
    const Tree raised = raise_to_top(root_, item);
    if (!raised) return;
    Item last;
    const Tree rest = without_last(raised, last);
    root_ = rest ? with_top(*rest, last) : rest;
    --size_;
  }

 private:
  struct Node;
  using Tree = Shared<const Node>;

  struct Node {
    Item item;
    Tree left;
    Tree right;
  };

  static Tree join(Item item, Tree left, Tree right) {
    return Tree::make(Node{std::move(item), std::move(left), std::move(right)});
  }

  Tree with(const Tree& tree, const Item& item) const {
    if (!tree) return join(item, nullptr, nullptr);
    const bool goes_on_top = (*order_)(item, tree->item);
    return join(goes_on_top ? item : tree->item, with(tree->right, goes_on_top ? tree->item : item),
                tree->left);
  }

  static Tree without_last(const Tree& tree, Item& last) {
    if (tree->left) return join(tree->item, tree->right, without_last(tree->left, last));
    last = tree->item;
    return nullptr;
  }

  // The tree with `item` in place of its top, sifted down.
  Tree with_top(const Node& node, const Item& item) const {
    const bool go_right = node.right && (*order_)(node.right->item, node.left->item);
    const Tree& child = go_right ? node.right : node.left;
    if (!child || (*order_)(item, child->item)) return join(item, node.left, node.right);
    Tree sifted = with_top(*child, item);
    return go_right ? join(child->item, node.left, std::move(sifted))
                    : join(child->item, std::move(sifted), node.right);
  }

  // The tree with `item` on top and the items above it one level down; null if it is not there.
  Tree raise_to_top(const Tree& tree, const Item& item) const {
    if (!tree || tree->item == item) return tree;
    if ((*order_)(item, tree->item)) return nullptr;
    if (const Tree left = raise_to_top(tree->left, item)) {
      return join(item, join(tree->item, left->left, left->right), tree->right);
    }
    const Tree right = raise_to_top(tree->right, item);
    return right ? join(item, tree->left, join(tree->item, right->left, right->right)) : nullptr;
  }

  static void list(const Tree& tree, auto& into) {
    if (!tree) return;
    into.push_back(tree->item.get());
    list(tree->left, into);
    list(tree->right, into);
  }

  bool holds(const Tree& tree, const T& value) const {
    if (!tree || order_->compare(value, tree->item->value())) return false;
    return !order_->compare(tree->item->value(), value) || holds(tree->left, value) ||
           holds(tree->right, value);
  }

  const ItemOrder<T, Compare, Ticket>* order_;
  Tree root_;
  std::size_t size_ = 0;
};

// A thread-safe heap with constant-time snapshots.
template <class T, class Compare>
class CopyOnWriteHeap {
 public:
  using Arrival = Ticket;
  using Order = ItemOrder<T, Compare, Ticket>;
  using Item = typename Order::Item;
  using Slot = Shared<const Item>;
  struct Receipt {};

  explicit CopyOnWriteHeap(Compare compare) : order_{std::move(compare)} {}

  static Slot make_slot(T&& value, Author thread) {
    return Slot::make(std::move(value), Ticket::draw(thread));
  }

  [[nodiscard]] const ItemOrder<T, Compare, Ticket>& order() const noexcept { return order_; }

  [[nodiscard]] PersistentHeap<T, Compare> snapshot() const noexcept {
    const std::lock_guard lock(latch_);
    return heap_;
  }

  template <class Look>
  auto inspect(Look look) const {
    const BiasedLatch::Reading reading(latch_);
    return heap_.inspect(look);
  }

  Receipt push(const Slot& slot) {
    const std::lock_guard lock(latch_);
    heap_.insert(slot);
    return {};
  }

  Receipt pop(std::optional<Slot>& least) {
    const std::lock_guard lock(latch_);
    if (Slot slot = heap_.remove_least()) least = std::move(slot);
    return {};
  }

  void undo_push(const Slot& slot, Receipt /*receipt*/) {
    const std::lock_guard lock(latch_);
    heap_.erase(slot);
  }

  void undo_pop(const Slot& slot, Receipt /*receipt*/) { push(slot); }

 private:
  ItemOrder<T, Compare, Ticket> order_;
  alignas(cache_line) mutable BiasedLatch latch_;
  PersistentHeap<T, Compare> heap_{order_};
};

}  // namespace proust::PROUST_BUILD::detail
