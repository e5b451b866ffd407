#pragma once

#include <functional>
#include <type_traits>

#include "proust/containers/hash_map.hpp"
#include "proust/objects/options.hpp"

namespace proust::PROUST_BUILD::detail {

// In the class itself, a failed assertion would make Clang report each member as missing.
template <bool has_container, bool has_hash_or_equality>
consteval bool check_one_source() {
  static_assert(!has_container || !has_hash_or_equality,
                "proust: a container has its own hash and equality; make them its template arguments");
  return true;
}

// What the four optional arguments of a Map or a Set are, in whichever order they come.
template <class K, class V, class DefaultTable, class A, class B, class C, class D>
class KeyedOptions {
  using Given =
      Options<K, Parameter<Option::table, A, DefaultTable>, Parameter<Option::container, B, HashMap<K, V>>,
              Parameter<Option::locking, C, Optimistic>, Parameter<Option::updates, D, Lazy>,
              Parameter<Option::hash>, Parameter<Option::relation>>;

  template <Option option, class Otherwise>
  using Chosen = typename Given::template Chosen<option, Otherwise>;

  template <Option option>
  static constexpr bool has = !std::is_void_v<Chosen<option, void>>;

  static_assert(check_one_source<has<Option::container>, has<Option::hash> || has<Option::relation>>());

 public:
  using Table = Chosen<Option::table, DefaultTable>;
  using Container =
      Chosen<Option::container,
             HashMap<K, V, Chosen<Option::hash, std::hash<K>>, Chosen<Option::relation, std::equal_to<K>>>>;
  using Locking = typename Given::Locking;
  using Updates = typename Given::Updates;
};

}  // namespace proust::PROUST_BUILD::detail
