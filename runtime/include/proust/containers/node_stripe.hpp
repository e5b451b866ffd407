#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>

#include "proust/containers/keyed.hpp"
#include "proust/core/location.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// One stripe of a HashMap with entries of any type: a chained hash table under a latch, which the caller
// holds except in for_each. A member that throws changes nothing.
template <class K, class V>
class alignas(cache_line) NodeStripe {
  struct Node;

 public:
  using Link = std::unique_ptr<Node>;

  Location location;
  mutable Latch latch;

  NodeStripe() = default;
  NodeStripe(const NodeStripe&) = delete;
  NodeStripe& operator=(const NodeStripe&) = delete;
  ~NodeStripe() {
    // One by one, because a bad hash makes a chain too long to destroy recursively.
    for (std::size_t i = 0; i <= mask_; ++i) {
      while (buckets_[i]) unlink(buckets_[i]);
    }
  }

  // Calls found(stored key, value). Returns the entry, or null.
  template <class Key, class Equal, class Found>
  void* find(const Key& key, std::size_t hash, const Equal& equal, Found&& found) const {
    const Link& link = link_to(key, hash, equal);
    if (link) found(std::as_const(link->key), std::as_const(link->value));
    return link.get();
  }

  static void overwrite(void* entry, V&& value) noexcept {
    static_cast<Node*>(entry)->value = std::move(value);
  }

  // Returns whether the key is new. This and erase leave it to the caller to destroy a node.
  template <class Equal>
  bool put(const K& key, std::size_t hash, const Equal& equal, V&& value, Link& replaced) {
    if (size_ > std::size_t{mask_} + 1) grow();
    Link& link = link_to(key, hash, equal);
    if (!link) {
      link = std::make_unique<Node>(hash, key, std::move(value));
      ++size_;
      return true;
    }
    if constexpr (std::is_nothrow_move_assignable_v<V>) {
      link->value = std::move(value);
    } else {
      replaced = std::exchange(link, std::make_unique<Node>(hash, link->key, std::move(value)));
      link->next = std::move(replaced->next);
    }
    return false;
  }

  template <class Equal>
  bool erase(const K& key, std::size_t hash, const Equal& equal, Link& removed) {
    Link& link = link_to(key, hash, equal);
    if (!link) return false;
    removed = unlink(link);
    --size_;
    return true;
  }

  [[nodiscard]] bool has_several_keys() const noexcept { return size_ > 1; }

  template <class Visit>
  void for_each(Visit& visit) const {
    const std::lock_guard lock(latch);
    for_each_node([&](const Node& node) { visit(node.key, node.value); });
  }

  // Moves the keys whose hash has all of `bits` to another stripe.
  template <class Rehash>
  void hand_over(NodeStripe& other, std::size_t bits, Rehash& /*rehash*/) {
    std::size_t moving = 0;
    for_each_node([&](const Node& node) { moving += (node.hash & bits) == bits ? 1 : 0; });
    while (other.size_ + moving > std::size_t{other.mask_} + 2) other.grow();
    for (std::size_t i = 0; i <= mask_; ++i) {
      for (Link* link = &buckets_[i]; *link;) {
        if (((*link)->hash & bits) != bits) {
          link = &(*link)->next;
        } else {
          push(other.buckets_, other.mask_, unlink(*link));
        }
      }
    }
    size_ -= moving;
    other.size_ += moving;
  }

 private:
  struct Node {
    Node(std::size_t key_hash, K stored_key, V&& stored_value)
        : hash(key_hash), key(std::move(stored_key)), value(std::move(stored_value)) {}

    Link next;
    std::size_t hash;
    K key;
    V value;
  };

  static Link unlink(Link& link) noexcept {
    Link node = std::move(link);
    link = std::move(node->next);
    return node;
  }

  // The low bits of the hash chose the stripe, so they are mixed with the rest.
  static std::size_t bucket_of(std::size_t hash, std::size_t mask) noexcept {
    return static_cast<std::size_t>(hash * golden_ratio >> 32) & mask;
  }

  static void push(Link* buckets, std::size_t mask, Link node) noexcept {
    Link& head = buckets[bucket_of(node->hash, mask)];
    node->next = std::move(head);
    head = std::move(node);
  }

  template <class Visit>
  void for_each_node(Visit visit) const {
    for (std::size_t i = 0; i <= mask_; ++i) {
      for (const Node* node = buckets_[i].get(); node != nullptr; node = node->next.get()) visit(*node);
    }
  }

  template <class Key, class Equal>
  Link& link_to(const Key& key, std::size_t hash, const Equal& equal) const {
    Link* link = &buckets_[bucket_of(hash, mask_)];
    while (*link && !((*link)->hash == hash && equal_keys(equal, (*link)->key, key))) link = &(*link)->next;
    return *link;
  }

  void grow() {
    const std::uint32_t mask = 2 * mask_ + 1;
    auto buckets = std::make_unique<Link[]>(std::size_t{mask} + 1);
    for (std::size_t i = 0; i <= mask_; ++i) {
      while (buckets_[i]) push(buckets.get(), mask, unlink(buckets_[i]));
    }
    owned_buckets_ = std::move(buckets);
    buckets_ = owned_buckets_.get();
    mask_ = mask;
  }

  std::uint32_t mask_ = 0;
  std::size_t size_ = 0;
  Link only_bucket_;
  Link* buckets_ = &only_bucket_;
  std::unique_ptr<Link[]> owned_buckets_;
};

}  // namespace proust::PROUST_BUILD::detail
