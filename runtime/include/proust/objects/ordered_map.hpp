#pragma once

#include <concepts>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <utility>

#include "proust/objects/keyed/value_of_key.hpp"
#include "proust/objects/ordered_container.hpp"

namespace proust::PROUST_BUILD {

// A transactional map that keeps its keys in order, over a concurrent B+-tree. ordered_container.hpp has its
// searches and scans, and says what conflicts. The options may come in any order.
template <class K, class V, class Compare = std::less<K>, class Locking = Optimistic, class Updates = Lazy,
          class Table = tables::sorted_64>
class OrderedMap
    : public detail::OrderedWith<detail::OrderedOptions<K, Compare, Locking, Updates, Table>, K, V> {
  using Base = detail::OrderedWith<detail::OrderedOptions<K, Compare, Locking, Updates, Table>, K, V>;
  using Ordering = typename Base::Ordering;

 public:
  using Entry = std::pair<K, V>;

  OrderedMap() : OrderedMap(Ordering()) {}
  explicit OrderedMap(Ordering compare) : Base(std::move(compare)) {}

  // With these entries, in any order, and no transaction. Of equivalent keys, the first counts.
  OrderedMap(std::initializer_list<Entry> entries, Ordering compare = Ordering())
      : OrderedMap(entries.begin(), entries.end(), std::move(compare)) {}

  template <detail::Iterable Range>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint admits only ranges
  explicit OrderedMap(Range&& entries, Ordering compare = Ordering())
      : OrderedMap(std::ranges::begin(entries), std::ranges::end(entries), std::move(compare)) {}

  template <std::input_iterator First, std::sentinel_for<First> Last>
  OrderedMap(First first, Last last, Ordering compare = Ordering()) : OrderedMap(std::move(compare)) {
    for (; first != last; ++first) {
      const auto& [key, value] = *first;
      this->object_.load(key, value);
    }
  }

  // The key's value, if it has one.
  template <detail::SearchKey<K, Ordering> Key = K>
  [[nodiscard]] std::optional<V> get(Txn& tx, const Key& key) const {
    return this->find(tx, key, [](const K& /*key*/, const V& value) { return value; });
  }

  // Returns the previous value.
  std::optional<V> put(Txn& tx, const K& key, V value) {
    return this->object_.put(tx, key, std::move(value));
  }

  // Returns the value that is there, if any, and is then only a get.
  std::optional<V> put_if_absent(Txn& tx, const K& key, V value) {
    if (std::optional<V> present = get(tx, key)) return present;
    return put(tx, key, std::move(value));
  }

  // For a key that must be there: these two throw std::out_of_range otherwise.
  [[nodiscard]] V at(Txn& tx, const K& key) const { return detail::value_of_key(get(tx, key)); }

  // Replaces the value with change(value), and returns the new one.
  template <std::invocable<V> Change>
  V modify(Txn& tx, const K& key, Change&& change) {
    V next = std::forward<Change>(change)(at(tx, key));
    put(tx, key, next);
    return next;
  }

  // Binds the key to change(its value), where nullopt stands for none on both sides. Returns the new value.
  template <std::invocable<std::optional<V>> Change>
  std::optional<V> update(Txn& tx, const K& key, Change&& change) {
    std::optional<V> next = std::forward<Change>(change)(get(tx, key));
    next ? put(tx, key, *next) : remove(tx, key);
    return next;
  }

  // Returns the previous value. If there is none, it is only a get.
  std::optional<V> remove(Txn& tx, const K& key) { return this->object_.remove(tx, key); }

  // Of several keys that are equivalent to this one, it removes the first.
  template <detail::ComparableKey<K, Ordering> Key>
  std::optional<V> remove(Txn& tx, const Key& key) {
    return this->remove_comparable(tx, key);
  }
};

template <class K, class V, class Compare = std::less<K>>
OrderedMap(std::initializer_list<std::pair<K, V>>, Compare = Compare()) -> OrderedMap<K, V, Compare>;

}  // namespace proust::PROUST_BUILD
