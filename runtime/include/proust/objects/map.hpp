#pragma once

#include <concepts>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/containers/hash_map.hpp"
#include "proust/objects/keyed/keyed_object.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/tables/map_1025.hpp"

namespace proust::PROUST_BUILD {

// A transactional map. Calls on one key cost one lookup in the container, and updates one more at commit.
// It also has contains, size, clear, aborts_by_location and poisoned.
template <class K, class V, class Table = tables::map_1025, class Container = HashMap<K, V>,
          LockPolicy Locking = Optimistic, UpdateStrategy Updates = Lazy>
class Map : public detail::KeyedObject<Table, Container, Locking, Updates> {
  static_assert(std::is_same_v<K, typename Container::key_type> &&
                    std::is_same_v<V, typename Container::mapped_type>,
                "proust: the container holds other types than the Map");
  static_assert(detail::has_method<Table, "get"> && detail::has_method<Table, "put">,
                "proust: a Map needs a table of the map model, with methods get and put");

 public:
  using detail::KeyedObject<Table, Container, Locking, Updates>::KeyedObject;

  [[nodiscard, gnu::always_inline]] std::optional<V> get(Txn& tx, const K& key) const {
    return detail::to_optional(this->template lookup<"get">(tx, key));
  }

  // Returns the previous value.
  [[gnu::always_inline]] std::optional<V> put(Txn& tx, const K& key, V value) {
    return detail::to_optional(this->template bind<"put">(tx, key, std::move(value), detail::OpaqueValue{}));
  }

  // Returns the previous value.
  [[gnu::always_inline]] std::optional<V> remove(Txn& tx, const K& key) {
    return detail::to_optional(this->unbind(tx, key));
  }

  // Calls visit(key, value) for the entries as they are now, in no particular order; visit may update the
  // map. O(M + n) time and O(n) space.
  template <std::invocable<const K&, const V&> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    for (const auto& [key, value] : this->entries(tx)) visit(key, value);
  }
};

template <class K, class V, class Table, class Container, LockPolicy Locking, UpdateStrategy Updates>
  requires(detail::keyed_flaw<K, V, Container>() != detail::Flaw::none)
class Map<K, V, Table, Container, Locking, Updates>
    : public detail::Rejected<detail::keyed_flaw<K, V, Container>(), V> {
 public:
  using detail::Rejected<detail::keyed_flaw<K, V, Container>(), V>::Rejected;
};

}  // namespace proust::PROUST_BUILD
