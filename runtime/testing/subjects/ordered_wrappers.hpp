// Subjects for OrderedMap and OrderedSet.
#pragma once

#include <functional>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "testing/subjects/wrappers.hpp"

namespace proust::testing::PROUST_BUILD {

// Wider than a word, so that a reader could see half of one.
using Composite = std::tuple<Value, int>;

template <>
struct Codec<Composite> {
  static Composite encode(Value n) { return {n / 3, static_cast<int>(n % 3)}; }
  static Value decode(const Composite& key) { return 3 * std::get<0>(key) + std::get<1>(key); }
};

// Orders keys as the numbers that they stand for.
struct ByNumber {
  template <class T>
  bool operator()(const T& a, const T& b) const {
    return Codec<T>::decode(a) < Codec<T>::decode(b);
  }
};

// Adds the calls in key order to a KeyedSubject.
template <class Unordered, class T>
class OrderedSubject : public Unordered {
 public:
  using Unordered::object;
  static constexpr Kind kind = Unordered::kind == Kind::map ? Kind::ordered_map : Kind::ordered_set;

  Value perform(Txn& tx, Call& call) override {
    const T key = Codec<T>::encode(call.key);
    const T high = Codec<T>::encode(call.key + range_length(call.value));
    Value result = 0;
    Value left = range_limit(call.value);
    const auto visit = [&](const T& found, const auto&... value) {
      result = extend_digest(result, Codec<T>::decode(found), (0 + ... + Codec<T>::decode(value)));
      return --left > 0;
    };
    switch (call.op) {
      case Op::empty: return object.empty(tx);
      case Op::lower_bound: return number_of(object.lower_bound(tx, key));
      case Op::upper_bound: return number_of(object.upper_bound(tx, key));
      case Op::floor: return number_of(object.floor(tx, key));
      case Op::before: return number_of(object.before(tx, key));
      case Op::first: return number_of(object.first(tx));
      case Op::last: return number_of(object.last(tx));
      case Op::try_pop_first: return number_of(object.try_pop_first(tx));
      case Op::try_pop_last: return number_of(object.try_pop_last(tx));
      case Op::remove_range: return static_cast<Value>(object.remove_range(tx, key, high));
      case Op::for_range: object.for_range(tx, key, high, visit); break;
      case Op::for_from: object.for_from(tx, key, visit); break;
      case Op::for_each_while: object.for_each_while(tx, visit); break;
      case Op::for_range_reverse: object.for_range_reverse(tx, key, high, visit); break;
      case Op::for_each_reverse: object.for_each_reverse(tx, visit); break;
      default: return Unordered::perform(tx, call);
    }
    return result;
  }

 private:
  static Value number_of(const std::optional<T>& key) {
    return key ? Codec<T>::decode(*key) * payload_range : nothing;
  }
  static Value number_of(const std::optional<std::pair<T, T>>& entry) {
    return entry ? Codec<T>::decode(entry->first) * payload_range + Codec<T>::decode(entry->second) : nothing;
  }
};

template <class T, class Compare = ByNumber, class Table = tables::sorted_64>
struct OrderedMaps {
  template <class Locking, class Updates>
  using With = OrderedSubject<KeyedSubject<OrderedMap<T, T, Compare, Locking, Updates, Table>, T>, T>;
};

// An integer under a comparator of its own may be a handle, so these take loans.
struct OrderedSetsOfHandles {
  template <class Locking, class Updates>
  using With = OrderedSubject<KeyedSubject<OrderedSet<Value, ByNumber, Locking, Updates>, Value>, Value>;
};

}  // namespace proust::testing::PROUST_BUILD
