#pragma once

#include <concepts>
#include <type_traits>

#include "proust/containers/hash_map.hpp"
#include "proust/objects/keyed/keyed_object.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/tables/set_1025.hpp"

namespace proust::PROUST_BUILD {

// A transactional set, over a container that maps keys to Unit.
// It also has contains, size, clear, aborts_by_location and poisoned.
template <class K, class Table = tables::set_1025, class Container = HashMap<K, Unit>,
          LockPolicy Locking = Optimistic, UpdateStrategy Updates = Lazy>
class Set : public detail::KeyedObject<Table, Container, Locking, Updates> {
  static_assert(std::is_same_v<K, typename Container::key_type> &&
                    std::is_same_v<Unit, typename Container::mapped_type>,
                "proust: the container of a Set must map its keys to proust::Unit");
  static_assert(detail::has_method<Table, "add">,
                "proust: a Set needs a table of the set model, with a method add");

 public:
  using detail::KeyedObject<Table, Container, Locking, Updates>::KeyedObject;

  // Returns whether the key is new.
  bool add(Txn& tx, const K& key) { return !this->template bind<"add">(tx, key, Unit{}); }

  // Returns whether the key was there.
  bool remove(Txn& tx, const K& key) { return this->unbind(tx, key).has_value(); }

  // Calls visit(key) for the keys as they are now, in no particular order; visit may update the set.
  // O(M + n) time and O(n) space.
  template <std::invocable<const K&> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    for (const auto& entry : this->entries(tx)) visit(entry.first);
  }
};

template <class K, class Table, class Container, LockPolicy Locking, UpdateStrategy Updates>
  requires(detail::keyed_flaw<K, Unit, Container>() != detail::Flaw::none)
class Set<K, Table, Container, Locking, Updates>
    : public detail::RejectedSet<detail::keyed_flaw<K, Unit, Container>()> {
 public:
  using detail::RejectedSet<detail::keyed_flaw<K, Unit, Container>()>::RejectedSet;
};

}  // namespace proust::PROUST_BUILD
