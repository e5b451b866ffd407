// How an ordered object compares its keys, with each other and with values of other types.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

#include "proust/objects/keyed/compatible_keys.hpp"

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
    return [this, &key](const K& stored) PROUST_INLINE { return (*this)(stored, key); };
  }
  template <class Key>
  [[nodiscard]] auto up_to(const Key& key) const noexcept {
    return [this, &key](const K& stored) PROUST_INLINE { return !(*this)(key, stored); };
  }

 private:
  [[no_unique_address]] Compare compare_;
};

}  // namespace proust::PROUST_BUILD::detail
