#pragma once

#include <concepts>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/objects/keyed/keyed_object.hpp"
#include "proust/objects/keyed/keyed_options.hpp"
#include "proust/objects/keyed/value_of_key.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/objects/visitors.hpp"
#include "proust/tables/map_1025.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

template <class K, class V, class... Given>
struct MapOptions : KeyedOptions<K, V, tables::map_1025, Given...> {};

}  // namespace detail

// A transactional map. Calls on one key cost one lookup in the container, and updates one more at commit.
// Up to four options follow, in any order: a table, a lock policy, an update strategy, and either a container
// or a hash and an equality. Below, M is the number of locations and n the number of keys.
//
// Equal keys may differ, as case-insensitive strings do: overwriting keeps the stored key, and a rollback
// restores it. A key that is not equal to itself, such as a NaN, is new in each put, and only clear removes
// it. The fastest keys are integers, enums, strings, and pairs and tuples of those under std::equal_to, and
// pointers under std::hash too. For any other key, an update copies the stored key.
//
// With the default table and container, a new map takes under 1 KiB, and M follows its size:
//   no keys       8
//   up to 512     4 for each key, added as keys collide; up to 1,024 if they keep colliding or causing aborts
//   up to 2^19    2 for each key
//   more          2^20, or one for 8 keys if that is more, up to 2^21
// A change of M can abort attempts that have used the map, and wakes those that wait on it. As the map
// shrinks, M falls to no less than 1,024, but its hash tables keep their memory until it is destroyed.
//
// With any other table or container, M is the number in the table's name. More locations mean fewer false
// conflicts, 64 bytes each in a HashMap, and a slower for_each and clear. A power of two plus one is the
// fastest, since it needs no division.
template <class K, class V, class A = tables::map_1025, class B = HashMap<K, V>, class C = Optimistic,
          class D = Lazy>
class Map : public detail::KeyedObjectWith<detail::MapOptions<K, V, A, B, C, D>> {
  using Options = detail::MapOptions<K, V, A, B, C, D>;
  using Table = typename Options::Table;
  using Container = typename Options::Container;
  static_assert(std::is_same_v<K, typename Container::key_type> &&
                    std::is_same_v<V, typename Container::mapped_type>,
                "proust: the container holds other types than the Map");
  static_assert(detail::has_method<Table, "get"> && detail::has_method<Table, "put">,
                "proust: a Map needs a table of the map model, with methods get and put");

  using Base = detail::KeyedObjectWith<Options>;
  using Use = detail::Use;

 public:
  // Empty. Any arguments go to the container.
  Map() = default;
  using Base::Base;

  // With these entries, and no transaction. Of equal keys, the first counts.
  Map(std::initializer_list<std::pair<K, V>> entries) : Map(entries.begin(), entries.end()) {}

  template <detail::InitialRange<Container> Range>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint admits only ranges
  explicit Map(Range&& entries) : Map(std::ranges::begin(entries), std::ranges::end(entries)) {}

  template <std::input_iterator First, detail::InitialEnd<First, Container> Last>
  Map(First first, Last last) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      for (; first != last; ++first) {
        const auto& [key, value] = *first;
        this->load(key, value);
      }
    }
  }

  // contains(tx, key): whether the key is there.
  using Base::contains;

  // size(tx), in O(CPUs). It conflicts with the calls that add or remove a key, but does not make those
  // conflict with each other.
  using Base::size;

  // empty(tx). With the default table and container, it picks a key that is there, and another if that one
  // goes, so it causes no abort while the map keeps some key. It conflicts as size does in any other map, and
  // in an attempt that knows the size or has updated the location of every key that it could pick.
  using Base::empty;

  // clear(tx) removes every entry, in O(M + n). It conflicts with every other call, and reads every key,
  // since a rollback needs them.
  using Base::clear;

  // The locations that have caused aborts, with their counts. By default, 0 is the size or the whole map, and
  // the i-th location for keys counts under 1 + i mod 1,024.
  using Base::aborts_by_location;

  // Whether a rollback has failed, after which every call throws Poisoned.
  using Base::poisoned;

  // A copy of the key's value, if it has one.
  [[nodiscard]] PROUST_INLINE std::optional<V> get(Txn& tx, const K& key) const {
    if constexpr (!detail::Serves<Container, Use::copy_value>) {
      detail::reject_for<Container, Use::copy_value>();
    } else {
      return detail::to_optional(this->template lookup<"get">(tx, key));
    }
  }

  // get, contains and remove also take a view of a string key, or what a transparent hash and equality do.
  // Only get and contains over a HashMap work without making a K of it.
  template <detail::CompatibleKey<Container> Key>
  [[nodiscard]] std::optional<V> get(Txn& tx, const Key& key) const {
    if constexpr (!detail::Serves<Container, Use::copy_value>) {
      detail::reject_for<Container, Use::copy_value>();
    } else {
      return detail::to_optional(this->template lookup<"get">(tx, detail::probe_for<Container>(key)));
    }
  }

  // Returns the previous value.
  PROUST_INLINE std::optional<V> put(Txn& tx, const K& key, V value) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      return detail::to_optional(
          this->template bind<"put">(tx, key, std::move(value), detail::OpaqueValue{}));
    }
  }

  // Returns the value that is there, if any, and is then only a get.
  std::optional<V> put_if_absent(Txn& tx, const K& key, V value) {
    if (std::optional<V> present = get(tx, key)) return present;
    return put(tx, key, std::move(value));
  }

  // For a key that must be there: these two throw std::out_of_range otherwise.
  [[nodiscard]] V at(Txn& tx, const K& key) const { return detail::value_of_key(get(tx, key)); }

  // Replaces the value with change(value), and returns the new one.
  template <std::invocable<V> Change>
  PROUST_INLINE V modify(Txn& tx, const K& key, Change&& change) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      return this->bind_changed(tx, key, std::forward<Change>(change));
    }
  }

  // Binds the key to change(its value), where nullopt stands for none on both sides. Returns the new value.
  template <std::invocable<std::optional<V>> Change>
  std::optional<V> update(Txn& tx, const K& key, Change&& change) {
    std::optional<V> next = std::forward<Change>(change)(get(tx, key));
    if (next) {
      put(tx, key, *next);
    } else {
      remove(tx, key);
    }
    return next;
  }

  // Returns the previous value.
  PROUST_INLINE std::optional<V> remove(Txn& tx, const K& key) {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      return detail::to_optional(this->unbind(tx, key));
    }
  }

  template <detail::CompatibleKey<Container> Key>
    requires std::constructible_from<K, const Key&>
  std::optional<V> remove(Txn& tx, const Key& key) {
    return remove(tx, K(key));
  }

  // Calls visit(key, value) for the entries as they are now, in no particular order; visit may update the
  // map. O(M + n) time and O(n) space. Beside writers, it copies the map at most three times.
  template <std::invocable<const K&, const V&> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    for_each_while(tx, [&](const K& key, const V& value) {
      visit(key, value);
      return true;
    });
  }

  // The same until visit returns false. It still copies every entry, and conflicts with a change to any.
  template <std::invocable<const K&, const V&> Visit>
  void for_each_while(Txn& tx, Visit&& visit) const {
    if constexpr (!detail::Serves<Container, Use::copy_entry>) {
      detail::reject_for<Container, Use::copy_entry>();
    } else {
      for (const auto& [key, value] : this->entries(tx)) {
        if (!detail::goes_on(visit, key, value)) return;
      }
    }
  }
};

template <class K, class V, class A, class B, class C, class D>
  requires detail::FlawedContainer<typename detail::MapOptions<K, V, A, B, C, D>::Container>
class Map<K, V, A, B, C, D>
    : public detail::RejectedMap<typename detail::MapOptions<K, V, A, B, C, D>::Container> {
  using Base = detail::RejectedMap<typename detail::MapOptions<K, V, A, B, C, D>::Container>;

 public:
  using Base::Base;
};

}  // namespace proust::PROUST_BUILD
