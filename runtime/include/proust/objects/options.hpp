// The template arguments of a container after its element types, which may come in any order.
#pragma once

#include <concepts>
#include <tuple>
#include <type_traits>

#include "proust/wrap/policies.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

// A relation is an equality or an order. `unset` is an argument that has its position's default.
enum class Option { unset, locking, updates, table, container, hash, relation, unknown };

// Each test may instantiate more than those before it, so an argument meets only those that it needs.
template <class Key, class Default, class Given>
consteval Option kind_of_option() {
  if constexpr (std::same_as<Given, Default>) {
    return Option::unset;
  } else if constexpr (LockPolicy<Given> || UpdateStrategy<Given>) {
    return LockPolicy<Given> ? Option::locking : Option::updates;
  } else if constexpr (ConflictTable<Given>) {
    return Option::table;
  } else if constexpr (requires { typename Given::mapped_type; }) {
    return Option::container;
  } else if constexpr (requires(Given& function, const Key& key) { function(key); }) {
    return Option::hash;
  } else {
    // A relation may rest on an operator that is not declared yet, so any other class passes for one.
    return std::is_class_v<Given> || std::is_pointer_v<Given> ? Option::relation : Option::unknown;
  }
}

template <class T>
struct Chosen : std::true_type {
  using chosen = T;
};

// Each position keeps a default of its own kind, so that spelling the defaults out names the same type.
template <class Key, class Defaults, class... Given>
struct Options;

template <class Key, class... Defaults, class... Given>
struct Options<Key, std::tuple<Defaults...>, Given...> {
  template <Option kind>
  static constexpr int count = (int{kind_of_option<Key, Defaults, Given>() == kind} + ...);

  template <Option... kinds>
  static constexpr bool only = (count<Option::unset> + ... + count<kinds>) == int{sizeof...(Given)};

  static_assert(count<Option::locking> <= 1 && count<Option::updates> <= 1 && count<Option::table> <= 1 &&
                    count<Option::container> <= 1 && count<Option::hash> <= 1 && count<Option::relation> <= 1,
                "proust: two of the template arguments are options of the same kind");

  // The argument of this kind, or else the fallback.
  template <Option kind, class Fallback>
  using Get = typename std::disjunction<
      std::conditional_t<kind_of_option<Key, Defaults, Given>() == kind, Chosen<Given>, std::false_type>...,
      Chosen<Fallback>>::chosen;
};

}  // namespace proust::PROUST_BUILD::detail
