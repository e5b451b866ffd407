// One short error for a type that cannot work. Where its object is declared, a type may still be incomplete
// and its operators undeclared, so it is each member that checks, and only for what it needs itself.
#pragma once

#include <cstddef>
#include <exception>
#include <optional>
#include <vector>

#include "proust/containers/keyed.hpp"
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

// A member calls this instead of doing its work, so that the compiler has nothing else to report.
template <Flaw flaw>
[[noreturn]] void reject() {
  static_assert(flaw != Flaw::key_copy, "proust: the key type cannot be copied");
  static_assert(flaw != Flaw::value_copy,
                "proust: the value type cannot be copied; store a std::shared_ptr to it");
  static_assert(flaw != Flaw::element_copy,
                "proust: the element type cannot be copied; store a std::shared_ptr to it");
  static_assert(flaw != Flaw::key_hash,
                "proust: the key type has no hash; specialize std::hash, or add a class with a const "
                "operator() to the template arguments");
  static_assert(flaw != Flaw::key_equality,
                "proust: the key type has no equality; define operator==, or add a class with a "
                "const operator() to the template arguments");
  static_assert(flaw != Flaw::order,
                "proust: the element type has no ordering; define operator<, or give the queue a Compare "
                "with a const operator()");
  static_assert(flaw != Flaw::element_hash, "proust: the queue's Hash cannot hash the element type");
  static_assert(flaw != Flaw::borrowed_in_snapshot,
                "proust: a snapshot compares elements after their removal; use PriorityQueue, or "
                "specialize proust::self_contained for a type that owns its data");
  std::terminate();
}

template <class T>
void expect_copyable_element() {
  if constexpr (!copyable<T>) reject<Flaw::element_copy>();
}

// Each includes the ones before.
enum class Use { find, copy_value, copy_entry };

template <class Container, Use use>
consteval Flaw keyed_flaw() {
  using K = typename Container::key_type;
  if constexpr (use >= Use::copy_entry) {
    if (!copyable<K>) return Flaw::key_copy;
  }
  if constexpr (use >= Use::copy_value) {
    if (!copyable<typename Container::mapped_type>) return Flaw::value_copy;
  }
  if constexpr (!Hashes<HashOf<Container>, K>) {
    return Flaw::key_hash;
  } else if constexpr (!Compares<EqualOf<Container>, K>) {
    return Flaw::key_equality;
  } else {
    static_cast<void>(&use_comparison<EqualOf<Container>, K>);
    return Flaw::none;
  }
}

template <class Container, Use use>
concept Serves = keyed_flaw<Container, use>() == Flaw::none;

template <class Container, Use use>
[[noreturn]] void reject_for() {
  reject<keyed_flaw<Container, use>()>();
}

// A class that would be a KeyedContainer if its types allowed it. No member of its Map could work.
template <class Container>
concept FlawedContainer = !KeyedContainer<Container> && requires {
  typename Container::mapped_type;
  typename Container::key_type;
  typename HashOf<Container>;
  typename EqualOf<Container>;
} && !Serves<Container, Use::copy_entry>;

template <class T, class Compare, class Hash, Use use>
consteval Flaw queue_flaw() {
  if constexpr (use >= Use::copy_value) {
    if (!copyable<T>) return Flaw::element_copy;
  }
  if constexpr (!Compares<Compare, T>) {
    return Flaw::order;
  } else {
    static_cast<void>(&use_comparison<Compare, T>);
  }
  return Hashes<Hash, T> ? Flaw::none : Flaw::element_hash;
}

// Stands in for an object that cannot even be declared, and accepts every call.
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
  explicit Rejected(Any /*first*/ = {}, Any /*second*/ = {}, Any /*third*/ = {}) { reject<flaw>(); }

  std::optional<Result> get(Any /*tx*/, Any /*key*/) const { return {}; }
  std::optional<Result> put(Any /*tx*/, Any /*key*/, Any /*value*/) { return {}; }
  std::optional<Result> remove(Any /*tx*/, Any /*key*/) { return {}; }
  std::optional<Result> put_if_absent(Any /*tx*/, Any /*key*/, Any /*value*/) { return {}; }
  std::optional<Result> update(Any /*tx*/, Any /*key*/, Any /*change*/) { return {}; }
  Result at(Any /*tx*/, Any /*key*/) const { __builtin_unreachable(); }
  Result modify(Any /*tx*/, Any /*key*/, Any /*change*/) { __builtin_unreachable(); }
  void clear(Any /*tx*/) {}
  void for_each(Any /*tx*/, Any /*visit*/) const {}
  void for_each_while(Any /*tx*/, Any /*visit*/) const {}
  bool add(Any /*tx*/, Any /*key*/) { return false; }
  [[nodiscard]] bool contains(Any /*tx*/, Any /*key*/) const { return false; }
  [[nodiscard]] bool empty(Any /*tx*/) const { return true; }
  [[nodiscard]] std::size_t size(Any /*tx*/) const { return 0; }
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const { return {}; }
  [[nodiscard]] bool poisoned() const { return false; }
};

template <class Container, class Result = typename Container::mapped_type>
using RejectedMap = Rejected<keyed_flaw<Container, Use::copy_entry>(), Result>;

// A set's remove returns a bool.
template <class Container>
struct RejectedSet : RejectedMap<Container, bool> {
  using RejectedMap<Container, bool>::RejectedMap;
  using typename RejectedMap<Container, bool>::Any;

  bool remove(Any /*tx*/, Any /*key*/) { return false; }
};

}  // namespace proust::PROUST_BUILD::detail
