#pragma once

#include <algorithm>
#include <array>

#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::detail {

// A skip list that lasts for one attempt, over nodes that live elsewhere. A node comes in at the lowest
// level, and a search raises every fourth that it walks over, so a search is O(log n) amortized. All else
// compares and allocates nothing, and can be taken back newest first.
template <class Content>
class PendingList {
 public:
  struct Node;
  struct Links {
    Node* next;
    Node* previous;
  };
  struct Node : Content {
    Links* links;
    unsigned height;
    Links lowest;  // `links` points here until the node is raised
  };

  explicit PendingList(Arena& arena) noexcept : arena_(arena) { end_links_[0] = {&end_, &end_}; }
  PendingList(const PendingList&) = delete;
  PendingList& operator=(const PendingList&) = delete;

  // It comes after the last node, and has a Content too.
  [[nodiscard]] Node* end() const noexcept { return &end_; }

  static Node* next(const Node* node) noexcept { return node->links[0].next; }
  static Node* previous(const Node* node) noexcept { return node->links[0].previous; }

  template <class Precedes>
  [[nodiscard]] PROUST_INLINE bool ends_before(const Precedes& precedes) const {
    const Node* last = end_links_[0].previous;
    return last == &end_ || precedes(*last->key);
  }

  // The first node for whose key `precedes` is false, or end().
  template <class Precedes>
  PROUST_INLINE Node* find(const Precedes& precedes) const {
    return ends_before(precedes) ? &end_ : search(precedes);
  }

  PROUST_INLINE static Node* insert_before(Node* after, Node& node, const Content& content) noexcept {
    node = {content, &node.lowest, 1, {after, previous(after)}};
    put_back(&node);
    return &node;
  }

  // The node keeps its lowest links, for put_back().
  static void take_out(Node* node) noexcept {
    for (unsigned level = 0; level < node->height; ++level) {
      const Links& links = node->links[level];
      links.previous->links[level].next = links.next;
      links.next->links[level].previous = links.previous;
    }
    node->height = 1;
  }

  static void put_back(Node* node) noexcept { link(node, 0); }

 private:
  static constexpr unsigned most_levels = 16;

  static void link(Node* node, unsigned level) noexcept {
    const Links links = node->links[level];
    links.previous->links[level].next = links.next->links[level].previous = node;
  }

  template <class Precedes>
  [[gnu::noinline]] Node* search(const Precedes precedes) const {
    Node* before = &end_;
    Node* after = &end_;
    for (unsigned level = levels_; level-- != 0;) {
      Node* higher = before;
      Node* node = before->links[level].next;
      for (unsigned steps = 1; node != after && precedes(*node->key);
           node = node->links[level].next, ++steps) {
        before = node;
        if (steps % 4 == 0 && level + 1 < most_levels) higher = raise(node, higher);
      }
      after = node;
    }
    return after;
  }

  // `higher` is the last node before it that is higher.
  [[gnu::noinline]] Node* raise(Node* node, Node* higher) const {
    const unsigned level = node->height;
    Links* links = arena_.array<Links>(level + 1);
    if (level == levels_) end_links_[levels_++] = {&end_, &end_};
    *std::copy_n(node->links, level, links) = {higher->links[level].next, higher};
    node->links = links;
    ++node->height;
    link(node, level);
    return node;
  }

  Arena& arena_;
  mutable std::array<Links, most_levels> end_links_;  // set up to levels_
  mutable Node end_{{}, end_links_.data(), most_levels, {}};
  mutable unsigned levels_ = 1;
};

}  // namespace proust::PROUST_BUILD::detail
