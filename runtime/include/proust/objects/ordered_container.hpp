// The members that OrderedMap and OrderedSet have in common.
//
// Keys need no hash and no equality. As in std::map, two are the same if neither is less than the other, and
// the one that came first stays. The order must be a strict weak one that threads can call at once.
//
// A location stands for an entry and the gap below it, so a call conflicts with changes to the entries that
// it reads and to the gaps that it touches, from the entry before to the entry after. So no range has
// phantoms. Among the keys 100, 200 and 300, get(200) conflicts with put(110), and a scan from 150 to 250
// with every change from 101 to 300. Entries also share locations at random: rarely among up to 2,000
// entries, and 2 to 8 to a location in a large container.
//
// A call costs O(log n) unless its comment says otherwise. A lazy commit replays every update. An empty
// container takes about 3 KiB, and grows up to 2^20 locations of 32 bytes, which are freed only with it. A
// key or value of up to 64 bytes that is trivial to copy and destroy is stored in the tree's node, and any
// other is allocated. A table other than the default must have one fixed location, and either no stripes or
// one region of at least three.
//
// A `Key` is a K, or a view of a string key, or whatever a transparent Compare orders against a K.
#pragma once

#include <concepts>
#include <cstddef>
#include <deque>
#include <functional>
#include <iterator>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/atomically.hpp"
#include "proust/objects/options.hpp"
#include "proust/objects/ordered/ordered_object.hpp"
#include "proust/objects/visitors.hpp"
#include "proust/tables/sorted_64.hpp"

namespace proust::PROUST_BUILD::detail {

template <class Range>
concept Iterable = requires(Range& range) {
  { std::ranges::begin(range) } -> std::input_iterator;
  std::ranges::end(range);
};

// A map has one `Value` and a set none. A visitor gets (key, value), or just the key.
template <class Compare, class Table, class Locking, class Updates, class K, class... Value>
class OrderedContainer {
  static constexpr bool is_map = sizeof...(Value) == 1;
  using V = std::tuple_element_t<0, std::tuple<Value..., Unit>>;

 protected:
  using Ordering = Compare;

 public:
  using Entry = std::conditional_t<is_map, std::pair<K, V>, K>;

  template <SearchKey<K, Compare> Key = K>
  [[nodiscard]] bool contains(Txn& tx, const Key& key) const {
    return find(tx, key, [](const K& /*key*/, const V& /*value*/) { return Unit{}; }).has_value();
  }

  // The first entry whose key is not less than `key`.
  template <SearchKey<K, Compare> Key = K>
  [[nodiscard]] std::optional<Entry> lower_bound(Txn& tx, const Key& key) const {
    return object_.template next<shields<Key>>(tx, order().below(order().probe(key)), entry);
  }

  // The first entry whose key is greater than `key`.
  template <SearchKey<K, Compare> Key = K>
  [[nodiscard]] std::optional<Entry> upper_bound(Txn& tx, const Key& key) const {
    return object_.template next<shields<Key>>(tx, order().up_to(order().probe(key)), entry);
  }

  // The last entry whose key is not greater than `key`.
  template <SearchKey<K, Compare> Key = K>
  [[nodiscard]] std::optional<Entry> floor(Txn& tx, const Key& key) const {
    return object_.template previous<shields<Key>>(tx, order().up_to(order().probe(key)), entry);
  }

  // The last entry whose key is less than `key`.
  template <SearchKey<K, Compare> Key = K>
  [[nodiscard]] std::optional<Entry> before(Txn& tx, const Key& key) const {
    return object_.template previous<shields<Key>>(tx, order().below(order().probe(key)), entry);
  }

  // The entries with the least and the greatest key.
  [[nodiscard]] std::optional<Entry> first(Txn& tx) const {
    return object_.template next<false>(tx, Start{}, entry);
  }
  [[nodiscard]] std::optional<Entry> last(Txn& tx) const {
    return object_.template previous<false>(tx, End{}, entry);
  }

  // Like first and last, and they remove the entry.
  std::optional<Entry> try_pop_first(Txn& tx) { return taken(tx, first(tx)); }
  std::optional<Entry> try_pop_last(Txn& tx) { return taken(tx, last(tx)); }

  // Like try_pop_first, but waits for an entry through tx.retry(). An insertion wakes about one of the
  // transactions that wait after this, first, last or empty has found nothing.
  Entry pop_first(Txn& tx) {
    std::optional<Entry> least = try_pop_first(tx);
    if (!least) tx.retry();
    return std::move(*least);
  }

  // These five are scans, in O(log n + entries visited). If the visitor returns false the scan stops, and
  // depends on no entry beyond. It may update the container: each step finds the next key as the container is
  // then.

  // Upwards, for low <= key < high.
  template <SearchKey<K, Compare> Low = K, SearchKey<K, Compare> High = K,
            std::invocable<const K&, const Value&...> Visit>
  void for_range(Txn& tx, const Low& low, const High& high, Visit&& visit) const {
    object_.template scan_up<shields<Low, High>>(tx, order().below(order().probe(low)),
                                                 order().below(order().probe(high)), stepwise(visit));
  }

  // Upwards, for low <= key.
  template <SearchKey<K, Compare> Low = K, std::invocable<const K&, const Value&...> Visit>
  void for_from(Txn& tx, const Low& low, Visit&& visit) const {
    object_.template scan_up<shields<Low>>(tx, order().below(order().probe(low)), End{}, stepwise(visit));
  }

  // Upwards, for all keys.
  template <std::invocable<const K&, const Value&...> Visit>
  void for_each_while(Txn& tx, Visit&& visit) const {
    object_.template scan_up<false>(tx, Start{}, End{}, [&](const K& key, [[maybe_unused]] const V& value) {
      return goes_on(visit, key, static_cast<const Value&>(value)...);
    });
  }

  // Downwards, for low <= key < high. In a map, it depends on the gap just below the last entry visited.
  template <SearchKey<K, Compare> Low = K, SearchKey<K, Compare> High = K,
            std::invocable<const K&, const Value&...> Visit>
  void for_range_reverse(Txn& tx, const Low& low, const High& high, Visit&& visit) const {
    object_.template scan_down<shields<Low, High>>(tx, order().below(order().probe(low)),
                                                   order().below(order().probe(high)), stepwise(visit));
  }

  // The same, for all keys.
  template <std::invocable<const K&, const Value&...> Visit>
  void for_each_reverse(Txn& tx, Visit&& visit) const {
    object_.template scan_down<false>(tx, Start{}, End{}, stepwise(visit));
  }

  // Visits a copy of all entries in order, whatever the visitor returns or updates. O(n) time and space.
  template <std::invocable<const K&, const Value&...> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    std::deque<std::pair<K, V>> entries;
    object_.template scan_up<false>(tx, Start{}, End{}, [&](const K& key, const V& value) {
      return entries.emplace_back(key, value), true;
    });
    for (const auto& [key, value] : entries) static_cast<void>(call(visit, key, value));
  }

  // Removes the entries with low <= key < high, in O(log n) each, and returns how many there were.
  template <SearchKey<K, Compare> Low = K, SearchKey<K, Compare> High = K>
  std::size_t remove_range(Txn& tx, const Low& low, const High& high) {
    return remove_between<shields<Low, High>>(tx, order().below(order().probe(low)),
                                              order().below(order().probe(high)));
  }

  // Removes each entry. O(n log n).
  void clear(Txn& tx) { remove_between<false>(tx, Start{}, End{}); }

  // O(CPUs). It conflicts with the calls that add or remove a key, but does not make those conflict.
  [[nodiscard]] std::size_t size(Txn& tx) const { return object_.size(tx); }

  // An entry from the middle settles it, and another if that one changes. So it causes no abort while the
  // container stays non-empty, unless the transaction itself updates that entry.
  [[nodiscard]] bool empty(Txn& tx) const { return object_.empty(tx); }

  // The locations that have caused aborts: 0 is the size, 1 the gap after the last key, and others are keys.
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }

  // Whether a rollback has failed, after which every call throws Poisoned.
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 protected:
  explicit OrderedContainer(Compare compare) : object_(std::move(compare)) {}
  ~OrderedContainer() = default;

  template <class Key, class Pick>
  PROUST_INLINE auto find(Txn& tx, const Key& key, Pick pick) const {
    return object_.template find<shields<Key>>(tx, order().probe(key), pick);
  }

  template <class Key>
  std::optional<V> remove_comparable(Txn& tx, const Key& key) {
    object_.lend(tx);
    const std::optional<K> stored = find(tx, key, [](const K& found, const V& /*value*/) { return found; });
    return stored ? object_.remove(tx, *stored) : std::nullopt;
  }

  OrderedObject<K, V, Compare, Table, Locking, Updates> object_;

 private:
  using Start = btree::Always<false>;
  using End = btree::Always<true>;

  // An argument of another type, such as a view, may be on loan from another object.
  template <class... Keys>
  static constexpr bool shields = (ComparableKey<Keys, K, Compare> || ...);

  template <class Function>
  PROUST_INLINE static decltype(auto) call(Function& function, const K& key,
                                           [[maybe_unused]] const V& value) {
    return std::invoke(function, key, static_cast<const Value&>(value)...);
  }

  static constexpr auto entry = [](const K& key, [[maybe_unused]] const V& value) {
    return Entry(key, static_cast<const Value&>(value)...);
  };

  [[nodiscard]] const auto& order() const noexcept { return object_.order(); }

  template <class Visit>
  static auto stepwise(Visit& visit) {
    return [&visit](const K& key, const V& value) PROUST_INLINE {
      if constexpr (std::is_void_v<decltype(call(visit, key, value))>) {
        return call(visit, key, value), true;
      } else {
        return static_cast<bool>(call(visit, key, value));
      }
    };
  }

  // The entry is copied before it is removed, so a copy that throws loses nothing.
  std::optional<Entry> taken(Txn& tx, std::optional<Entry> found) {
    if constexpr (is_map) {
      if (found) object_.remove(tx, found->first);
    } else {
      if (found) object_.remove(tx, *found);
    }
    return found;
  }

  // A nested part, so that an exception leaves every entry there.
  template <bool shield, class From, class To>
  std::size_t remove_between(Txn& txn, const From& from, const To& to) {
    return atomically(txn, [&](Txn& tx) {
      std::size_t removed = 0;
      object_.template scan_up<shield>(tx, from, to, [&](const K& key, const V& /*value*/) {
        return ++removed, object_.remove(tx, key).has_value();
      });
      return removed;
    });
  }
};

template <class Options, class K, class... Value>
using OrderedWith = OrderedContainer<typename Options::template Chosen<Option::relation, std::less<K>>,
                                     typename Options::template Chosen<Option::table, tables::sorted_64>,
                                     typename Options::Locking, typename Options::Updates, K, Value...>;

template <class K, class Compare, class Locking, class Updates, class Table>
using OrderedOptions =
    Options<K, Parameter<Option::relation, Compare, std::less<K>>,
            Parameter<Option::locking, Locking, Optimistic>, Parameter<Option::updates, Updates, Lazy>,
            Parameter<Option::table, Table, tables::sorted_64>>;

}  // namespace proust::PROUST_BUILD::detail
