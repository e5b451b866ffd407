// Stand-ins for objects whose types cannot work. Each states the first cause and accepts every call, so that
// the compiler has nothing else to report.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "proust/core/statistics.hpp"
#include "proust/objects/element_traits.hpp"

namespace proust::PROUST_BUILD::detail {

enum class Flaw {
  none,
  key_copy,
  value_copy,
  element_copy,
  key_hash,
  key_equality,
  order,
  element_hash,
  borrowed_in_snapshot
};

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

template <class T, class Compare, class Hash, bool has_snapshots>
consteval Flaw queue_flaw() {
  if (!copyable<T>) return Flaw::element_copy;
  if (!Compares<Compare, T>) return Flaw::order;
  if (has_snapshots && !self_contained<T>) return Flaw::borrowed_in_snapshot;
  return Hashes<Hash, T> ? Flaw::none : Flaw::element_hash;
}

template <Flaw flaw, class Result>
class Rejected {
 protected:
  // Takes any argument, a braced list too.
  struct Any {
    template <class... Args>
    Any(const Args&... /*args*/) {}
  };

 public:
  // In the class itself, a failed assertion would make Clang report each member as missing.
  explicit Rejected(Any /*first*/ = {}, Any /*second*/ = {}, Any /*third*/ = {}) {
    static_assert(flaw != Flaw::key_copy, "proust: the key type cannot be copied");
    static_assert(flaw != Flaw::value_copy,
                  "proust: the value type cannot be copied; store a std::shared_ptr to it");
    static_assert(flaw != Flaw::element_copy,
                  "proust: the element type cannot be copied; store a std::shared_ptr to it");
    static_assert(
        flaw != Flaw::key_hash,
        "proust: the key type has no hash; specialize std::hash, or give the container a Hash with a "
        "const operator()");
    static_assert(flaw != Flaw::key_equality,
                  "proust: the key type has no equality; define operator==, or give the container an Equal "
                  "with a const operator()");
    static_assert(flaw != Flaw::order,
                  "proust: the element type has no ordering; define operator<, or give the queue a Compare "
                  "with a const operator()");
    static_assert(flaw != Flaw::element_hash, "proust: the queue's Hash cannot hash the element type");
    static_assert(flaw != Flaw::borrowed_in_snapshot,
                  "proust: a snapshot compares elements after their removal; use PriorityQueue, or "
                  "specialize proust::self_contained for a type that owns its data");
  }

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
  using typename Rejected<flaw, bool>::Any;

  bool remove(Any /*tx*/, Any /*key*/) { return false; }
};

}  // namespace proust::PROUST_BUILD::detail
