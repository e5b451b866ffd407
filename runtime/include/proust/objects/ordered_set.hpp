#pragma once

#include <functional>
#include <initializer_list>
#include <iterator>
#include <utility>

#include "proust/objects/ordered_container.hpp"

namespace proust::PROUST_BUILD {

// A transactional set that keeps its keys in order. ordered_container.hpp has its searches and scans, where
// an entry is a key. The options may come in any order.
template <class K, class Compare = std::less<K>, class Locking = Optimistic, class Updates = Lazy,
          class Table = tables::sorted_64>
class OrderedSet
    : public detail::OrderedWith<detail::OrderedOptions<K, Compare, Locking, Updates, Table>, K> {
  using Base = detail::OrderedWith<detail::OrderedOptions<K, Compare, Locking, Updates, Table>, K>;
  using Ordering = typename Base::Ordering;

 public:
  OrderedSet() : OrderedSet(Ordering()) {}
  explicit OrderedSet(Ordering compare) : Base(std::move(compare)) {}

  // With these keys, in any order, and no transaction. Of equivalent keys, the first counts.
  OrderedSet(std::initializer_list<K> keys, Ordering compare = Ordering())
      : OrderedSet(keys.begin(), keys.end(), std::move(compare)) {}

  template <detail::Iterable Range>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint admits only ranges
  explicit OrderedSet(Range&& keys, Ordering compare = Ordering())
      : OrderedSet(std::ranges::begin(keys), std::ranges::end(keys), std::move(compare)) {}

  template <std::input_iterator First, std::sentinel_for<First> Last>
  OrderedSet(First first, Last last, Ordering compare = Ordering()) : OrderedSet(std::move(compare)) {
    for (; first != last; ++first) this->object_.load(*first, Unit{});
  }

  // Returns whether the key is new.
  bool add(Txn& tx, const K& key) { return !this->object_.put(tx, key, Unit{}); }

  // Returns whether the key was there. If not, it is only a contains.
  bool remove(Txn& tx, const K& key) { return this->object_.remove(tx, key).has_value(); }

  // Of several keys that are equivalent to this one, it removes the first.
  template <detail::ComparableKey<K, Ordering> Key>
  bool remove(Txn& tx, const Key& key) {
    return this->remove_comparable(tx, key).has_value();
  }
};

template <class K, class Compare = std::less<K>>
OrderedSet(std::initializer_list<K>, Compare = Compare()) -> OrderedSet<K, Compare>;

}  // namespace proust::PROUST_BUILD
