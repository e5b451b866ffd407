// Stand-ins for objects whose types cannot work. Each states the first cause and accepts every call, so that
// the compiler has nothing else to report.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "proust/core/statistics.hpp"
#include "proust/objects/element_traits.hpp"

namespace proust::PROUST_BUILD::detail {

enum class Flaw { none, key_copy, value_copy, element_copy, key_hash, key_equality, order, element_hash };

template <class K, class V, class Container>
consteval Flaw keyed_flaw() {
  if constexpr (!copyable<K>) {
    return Flaw::key_copy;
  } else if constexpr (!copyable<V>) {
    return Flaw::value_copy;
  } else if constexpr (requires {
                         typename HashOf<Container>;
                         typename EqualOf<Container>;
                       }) {
    using Stored = typename Container::key_type;
    if (!Hashes<HashOf<Container>, Stored>) return Flaw::key_hash;
    return Compares<EqualOf<Container>, Stored> ? Flaw::none : Flaw::key_equality;
  } else {
    return Flaw::none;  // KeyedObject reports that this is no container
  }
}

template <class T, class Compare, class Hash>
consteval Flaw queue_flaw() {
  if (!copyable<T>) return Flaw::element_copy;
  if (!Compares<Compare, T>) return Flaw::order;
  return Hashes<Hash, T> ? Flaw::none : Flaw::element_hash;
}

template <Flaw flaw, class Result>
class Rejected {
  static_assert(flaw != Flaw::key_copy, "proust: the key type cannot be copied");
  static_assert(flaw != Flaw::value_copy,
                "proust: the value type cannot be copied; store a std::shared_ptr to it");
  static_assert(flaw != Flaw::element_copy,
                "proust: the element type cannot be copied; store a std::shared_ptr to it");
  static_assert(flaw != Flaw::key_hash,
                "proust: the key type has no hash; specialize std::hash, or give the container a Hash with a "
                "const operator()");
  static_assert(flaw != Flaw::key_equality,
                "proust: the key type has no equality; define operator==, or give the container an Equal "
                "with a const operator()");
  static_assert(flaw != Flaw::order,
                "proust: the element type has no ordering; define operator<, or give the queue a Compare "
                "with a const operator()");
  static_assert(flaw != Flaw::element_hash, "proust: the queue's Hash cannot hash the element type");

  // Takes any argument, a braced list too.
  struct Any {
    template <class... Args>
    Any(const Args&... /*args*/) {}
  };

 public:
  explicit Rejected(Any /*first*/ = {}, Any /*second*/ = {}, Any /*third*/ = {}) {}

  std::optional<Result> get(Any /*tx*/, Any /*key*/) const { return {}; }
  std::optional<Result> put(Any /*tx*/, Any /*key*/, Any /*value*/) { return {}; }
  std::optional<Result> remove(Any /*tx*/, Any /*key*/) { return {}; }
  std::optional<Result> min(Any /*tx*/) const { return {}; }
  std::optional<Result> remove_min(Any /*tx*/) { return {}; }
  void insert(Any /*tx*/, Any /*value*/) {}
  void clear(Any /*tx*/) {}
  void for_each(Any /*tx*/, Any /*visit*/) const {}
  bool add(Any /*tx*/, Any /*key*/) { return false; }
  [[nodiscard]] bool contains(Any /*tx*/, Any /*key*/) const { return false; }
  [[nodiscard]] std::size_t size(Any /*tx*/) const { return 0; }
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const { return {}; }
  [[nodiscard]] bool poisoned() const { return false; }
};

// A set's remove returns a bool.
template <Flaw flaw>
struct RejectedSet : Rejected<flaw, bool> {
  using Rejected<flaw, bool>::Rejected;

  template <class Key = int>
  bool remove(const auto& /*tx*/, const Key& /*key*/) {
    return false;
  }
};

}  // namespace proust::PROUST_BUILD::detail
