// A past goes on comparing keys that have been removed, and their owners may have freed or changed what those
// point at. No removal waits for a snapshot, so the past of such keys ends at the first one.
#pragma once

#include <array>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/journal.hpp"
#include "proust/objects/element_traits.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

template <class T>
consteval bool has_only_owning_fields();

// Whether a T visibly holds no pointer or view of data that others may free or change.
template <class T>
inline constexpr bool owns_its_data = self_contained<T> || has_only_owning_fields<T>();
template <class First, class Second>
inline constexpr bool owns_its_data<std::pair<First, Second>> = owns_its_data<First> && owns_its_data<Second>;
template <class... Parts>
inline constexpr bool owns_its_data<std::tuple<Parts...>> = (owns_its_data<Parts> && ...);
template <class T, std::size_t size>
inline constexpr bool owns_its_data<std::array<T, size>> = owns_its_data<T>;
template <class T>
inline constexpr bool owns_its_data<std::optional<T>> = owns_its_data<T>;
template <class Rep, class Period>
inline constexpr bool owns_its_data<std::chrono::duration<Rep, Period>> = true;
template <class Clock, class Duration>
inline constexpr bool owns_its_data<std::chrono::time_point<Clock, Duration>> = true;
template <class T>
inline constexpr bool owns_its_data<std::shared_ptr<T>> =
    std::is_const_v<T> || self_contained<std::shared_ptr<T>>;
template <class T>
inline constexpr bool owns_its_data<std::vector<T>> = self_contained<T>;  // T's fields may lead back here

struct AnyField {
  template <class T>
  operator T() const;
};

struct OwningField {
  template <class T>
    requires owns_its_data<T>
  operator T() const;
  template <class T>
    requires(!owns_its_data<T>)
  operator T() const = delete;
};

template <class T, class... Fields>
consteval bool owns_fields_after() {
  if constexpr (sizeof...(Fields) > 32) {
    return false;
  } else if constexpr (requires { T{Fields{}..., OwningField{}}; }) {
    return owns_fields_after<T, Fields..., OwningField>();
  } else {
    return requires { T{Fields{}...}; } && !requires { T{Fields{}..., AnyField{}}; } &&
           !requires { T{Fields{}..., {}}; };
  }
}

// A reference would pass for the type that it refers to, but it also rules out assignment.
template <class T>
consteval bool has_only_owning_fields() {
  if constexpr (std::is_class_v<T> && std::is_aggregate_v<T> && std::is_move_assignable_v<T>)
    return owns_fields_after<T>();
  return false;
}

// A function with state may take a number for an index.
template <class Function>
inline constexpr bool reads_only_its_arguments =
    std::is_empty_v<Function> || std::is_function_v<std::remove_pointer_t<Function>> ||
    self_contained<Function>;

// The standard functions read only the address in a shared_ptr. The operators of a struct may read more.
template <class T>
inline constexpr bool is_data_or_address = owns_its_data<T>;
template <class T>
inline constexpr bool is_data_or_address<std::shared_ptr<T>> = true;
template <class First, class Second>
inline constexpr bool is_data_or_address<std::pair<First, Second>> =
    is_data_or_address<std::tuple<First, Second>>;
template <class... Parts>
inline constexpr bool is_data_or_address<std::tuple<Parts...>> = (is_data_or_address<Parts> && ...);

template <class Function, class K>
concept StandardFor = NaturalOrder<Function, K> || IsStandard<Function, std::equal_to, K> ||
                      std::same_as<Function, std::hash<K>>;

// Whether a hash, an equality or an order may still be given a key that has been removed.
template <class K, class... Functions>
inline constexpr bool outlives_removal = (self_contained<K> && std::is_class_v<K>) ||
                                         (owns_its_data<K> && (reads_only_its_arguments<Functions> && ...)) ||
                                         (is_data_or_address<K> && (StandardFor<Functions, K> && ...));

[[noreturn, gnu::noinline]] inline void refuse_removed_key() {
  throw UsageError(
      "proust: a key was removed since this snapshot began, and may point at data that is gone or changed; "
      "if it cannot, specialize proust::self_contained for its type, or for the comparator of a number");
}

// A past's right to compare its keys, if they are `borrowed`.
template <bool borrowed>
class Lease {
 public:
  // Calls use() unless the lease has ended, which then waits. Returns whether it did.
  template <class Use>
  bool try_use(Use use) const {
    std::unique_lock lock(latch_, std::defer_lock);
    if (borrowed) lock.lock();
    if (!ended_) use();
    return !ended_;
  }

  template <class Use>
  void use(Use function) const {
    if (!try_use(function)) refuse_removed_key();
  }

  // Makes the change. A key goes if it `removes` one, and also if its commit fails after it `inserts` one.
  void follow(const Change& change, bool removes, bool inserts) {
    if (removes || (inserts && change.undoes)) end();
    try {
      change();
    } catch (...) {
      if (inserts) end();
      throw;
    }
  }

 private:
  void end() noexcept {
    if constexpr (borrowed) {
      const std::lock_guard lock(latch_);
      ended_ = true;
    }
  }

  mutable Latch latch_;
  bool ended_ = false;
};

}  // namespace proust::PROUST_BUILD::detail
