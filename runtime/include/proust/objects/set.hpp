#pragma once

#include <concepts>
#include <initializer_list>
#include <iterator>
#include <type_traits>

#include "proust/objects/keyed/keyed_object.hpp"
#include "proust/objects/keyed/keyed_options.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/objects/visitors.hpp"
#include "proust/tables/set_1025.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

template <class K, class... Given>
struct SetOptions : KeyedOptions<K, Unit, tables::set_1025, Given...> {};

}  // namespace detail

// A transactional set, over a container that maps keys to Unit.
// Up to four options follow, in any order: a table, a lock policy, an update strategy, and either a container
// or a hash and an equality. What map.hpp says of keys, sizes and conflicts holds here too.
template <class K, class A = tables::set_1025, class B = HashMap<K, Unit>, class C = Optimistic,
          class D = Lazy>
class Set : public detail::KeyedObjectWith<detail::SetOptions<K, A, B, C, D>> {
  using Options = detail::SetOptions<K, A, B, C, D>;
  using Table = typename Options::Table;
  using Container = typename Options::Container;
  static_assert(std::is_same_v<K, typename Container::key_type> &&
                    std::is_same_v<Unit, typename Container::mapped_type>,
                "proust: the container of a Set must map its keys to proust::Unit");
  static_assert(detail::has_method<Table, "add">,
                "proust: a Set needs a table of the set model, with a method add");

  using Base = detail::KeyedObjectWith<Options>;
  using Use = detail::Use;

 public:
  // Empty. Any arguments go to the container.
  Set() = default;
  using Base::Base;

  // With these keys, and no transaction. Braces that the container could take, such as a capacity, go to it.
  template <class Key = K>
    requires(!std::constructible_from<Container, const Key&> &&
             !std::constructible_from<Container, const Key&, const Key&>)
  Set(std::initializer_list<std::type_identity_t<Key>> keys) : Set(keys.begin(), keys.end()) {}

  template <detail::InitialRange<Container> Range>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint admits only ranges
  explicit Set(Range&& keys) : Set(std::ranges::begin(keys), std::ranges::end(keys)) {}

  template <std::input_iterator First, detail::InitialEnd<First, Container> Last>
  Set(First first, Last last) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      for (; first != last; ++first) this->load(*first, Unit{});
    }
  }

  // contains(tx, key): whether the key is there. Like add and remove, it costs one lookup in the container.
  using Base::contains;

  // size(tx), in O(CPUs). It conflicts with the calls that add or remove a key.
  using Base::size;

  // empty(tx). With the default table and container, it causes no abort while the set keeps some key.
  using Base::empty;

  // clear(tx) removes every key, in O(M + n). It conflicts with every other call.
  using Base::clear;

  // The table's locations that have caused aborts, and whether a rollback has failed.
  using Base::aborts_by_location;
  using Base::poisoned;

  // Returns whether the key is new.
  bool add(Txn& tx, const K& key) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      return !this->template bind<"add">(tx, key, Unit{});
    }
  }

  // Returns whether the key was there.
  bool remove(Txn& tx, const K& key) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      return this->unbind(tx, key).has_value();
    }
  }

  // This and contains also take a view of a string key, and whatever a transparent hash and equality do.
  template <detail::CompatibleKey<Container> Key>
    requires std::constructible_from<K, const Key&>
  bool remove(Txn& tx, const Key& key) {
    return remove(tx, K(key));
  }

  // Calls visit(key) for the keys as they are now, in no particular order; visit may update the set.
  // O(M + n) time and O(n) space.
  template <std::invocable<const K&> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    for_each_while(tx, [&](const K& key) {
      visit(key);
      return true;
    });
  }

  // The same until visit returns false. It still copies every key, and conflicts with a change to any.
  template <std::invocable<const K&> Visit>
  void for_each_while(Txn& tx, Visit&& visit) const {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      for (const auto& entry : this->entries(tx)) {
        if (!detail::goes_on(visit, entry.first)) return;
      }
    }
  }
};

template <class K, class A, class B, class C, class D>
  requires detail::FlawedContainer<typename detail::SetOptions<K, A, B, C, D>::Container>
class Set<K, A, B, C, D> : public detail::RejectedSet<typename detail::SetOptions<K, A, B, C, D>::Container> {
  using Base = detail::RejectedSet<typename detail::SetOptions<K, A, B, C, D>::Container>;

 public:
  using Base::Base;
};

}  // namespace proust::PROUST_BUILD
