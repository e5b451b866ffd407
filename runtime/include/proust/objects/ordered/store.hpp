#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include "proust/containers/btree/tree.hpp"
#include "proust/containers/element_count.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/objects/keyed/compatible_keys.hpp"
#include "proust/objects/loans.hpp"
#include "proust/objects/ordered/marks.hpp"

namespace proust::PROUST_BUILD::detail {

template <class Key, class K, class Compare>
concept OrdersAsView =
    std::convertible_to<const Key&, typename ViewOf<K>::type> && NaturalOrder<Compare, K> &&
    (std::is_pointer_v<std::decay_t<Key>> || !std::convertible_to<const Key&, K>);

// An argument that converts to the key type is converted, whatever the comparator would make of it.
template <class Key, class K, class Compare>
concept OrdersTransparently =
    !std::convertible_to<const Key&, K> && requires { typename Compare::is_transparent; } &&
    std::predicate<const Compare&, const K&, const Key&> &&
    std::predicate<const Compare&, const Key&, const K&>;

template <class Key, class K, class Compare>
concept ComparableKey = OrdersAsView<Key, K, Compare> || OrdersTransparently<Key, K, Compare>;

template <class Key, class K, class Compare>
concept SearchKey = std::convertible_to<const Key&, K> || ComparableKey<Key, K, Compare>;

// How an ordered object compares its keys, with each other and with values of other types.
template <class K, class Compare>
class Order {
 public:
  static constexpr bool borrows = is_borrowed<K, NaturalOrder<Compare, K>>;

  explicit Order(Compare compare) : compare_(std::move(compare)) {}

  template <class A, class B>
  PROUST_INLINE bool operator()(const A& a, const B& b) const {
    if constexpr (std::invocable<const Compare&, const A&, const B&> || std::is_same_v<A, B>) {
      return static_cast<bool>(compare_(a, b));
    } else {  // a string and a view
      return std::is_same_v<Compare, std::less<K>> ? a < b : a > b;
    }
  }

  // What to search for, given an argument.
  template <class Key>
  static decltype(auto) probe(const Key& key) {
    if constexpr (OrdersAsView<Key, K, Compare>) {
      return typename ViewOf<K>::type(key);
    } else if constexpr (std::is_same_v<Key, K> || OrdersTransparently<Key, K, Compare>) {
      return key;
    } else {
      return static_cast<K>(key);
    }
  }

  // These two are predicates that hold for the keys before a point: just below `key`, or just above it.
  template <class Key>
  [[nodiscard]] auto below(const Key& key) const noexcept {
    return Point<Key, false>{*this, key};
  }
  template <class Key>
  [[nodiscard]] auto up_to(const Key& key) const noexcept {
    return Point<Key, true>{*this, key};
  }

 private:
  template <class Key, bool above>
  struct Point {
    PROUST_INLINE bool operator()(const K& stored) const {
      if constexpr (above)
        return !order(key, stored);
      else
        return order(stored, key);
    }

    // Copies can stay in registers during a search.
    [[no_unique_address]] std::conditional_t<std::is_empty_v<Compare> && FitsInCell<Compare, 1>, Order,
                                             const Order&> order;
    std::conditional_t<std::is_same_v<Key, K> && FitsInCell<K, 16>, const K, const Key&> key;
  };

  [[no_unique_address]] Compare compare_;
};

// The shared state of an ordered object: its entries, their number and their locations.
template <class K, class V, class Compare>
class SortedStore {
 public:
  using Key = K;
  using Value = V;
  static constexpr bool borrows = Order<K, Compare>::borrows;
  using Tree = btree::Tree<K, V, borrows>;
  using ErasedKey = typename Tree::Parts::KeyCell::Copy;

  explicit SortedStore(Compare compare) : order_(std::move(compare)) {}

  [[nodiscard]] const Order<K, Compare>& order() const noexcept { return order_; }
  [[nodiscard]] const Tree& tree() const noexcept { return tree_; }
  [[nodiscard]] const Marks& marks() const noexcept { return marks_; }
  [[nodiscard]] std::size_t size() const noexcept { return count_.load(); }

  void open_lanes() const { count_.open_lanes(); }
  [[nodiscard]] Location& lend_lane(std::size_t lane) const noexcept { return count_.lend_lane(lane); }

  [[nodiscard]] Lender& lender() const noexcept { return lenders_.mine(); }

  // The caller knows whether the key is there. `place` is as in the tree, for the point just above the key.
  PROUST_INLINE void insert(const K& key, V&& value, Mark mark, btree::Place& place) {
    tree_.insert(order_.up_to(key), place, key, std::move(value), mark);
    count_.add(1);
  }

  PROUST_INLINE void assign(const K& key, V&& value, btree::Place& place) {
    tree_.assign(order_.up_to(key), place, std::move(value));
  }

  // Pass the result to destroy(), after wait_for_searches().
  ErasedKey erase(const K& key, btree::Place& place) {
    const ErasedKey erased = tree_.erase(order_.up_to(key), place);
    count_.add(-1);
    return erased;
  }

  static void destroy([[maybe_unused]] ErasedKey& erased) noexcept {
    if constexpr (borrows) std::exchange(erased, {}).destroy();
  }

  // Afterwards no search compares those keys, though an attempt with a loan may have a copy.
  void wait_for_searches([[maybe_unused]] const auto& is_erased_name) const noexcept {
    if constexpr (borrows) tree_.reclaimer().wait_for_readers_of(is_erased_name);
  }

  // Call this after wait_for_searches(), by when each attempt that has such a copy has said so.
  void recall_loans([[maybe_unused]] CurrentAttempt remover,
                    [[maybe_unused]] const auto& is_erased_mark) noexcept {
    if constexpr (borrows) {
      for (Lender& lender : lenders_) lender.recall(remover, is_erased_mark);
    }
  }

 private:
  [[no_unique_address]] Order<K, Compare> order_;
  [[no_unique_address]] std::conditional_t<borrows, PerLane<Lender>, Unit> lenders_;
  ElementCount count_;
  Tree tree_;
  Marks marks_;
};

}  // namespace proust::PROUST_BUILD::detail
