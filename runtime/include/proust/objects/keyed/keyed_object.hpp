#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/element_traits.hpp"
#include "proust/objects/keyed/memo.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::detail {

// Stands for a value among a call's arguments. The map model never inspects values, so no table can.
struct OpaqueValue {};

// The observers of the map and set models, at the one key that the call names.
template <class K>
struct KeyState {
  [[nodiscard]] bool has(const K& /*key*/) const noexcept { return present; }
  [[nodiscard]] std::size_t hash(const K& /*key*/) const noexcept { return key_hash; }

  std::size_t key_hash;
  bool present;
};

// Puts each key in the stripe of the location that `contains` uses for it. Only speed depends on this.
template <class Table>
struct TableStriping {
  static constexpr std::size_t stripes = Table::locations;

  template <class K>
  [[gnu::always_inline]] static std::size_t stripe_of(const K& key, std::size_t hash) {
    std::size_t stripe = 0;
    visit_footprint<Table, "contains">(
        KeyState<K>{hash, true}, [&](Sides /*sides*/, std::size_t location) { stripe = location; }, key);
    return stripe;
  }
};

template <class Container, class Table>
struct Fitted {
  using type = Container;
};

template <class Container, class Table>
  requires(has_method<Table, "contains"> &&
           requires { typename Container::template Restriped<TableStriping<Table>>; })
struct Fitted<Container, Table> {
  using type = typename Container::template Restriped<TableStriping<Table>>;
};

// What Map and Set have in common.
template <class Table, class Container, class Locking, class Updates>
class KeyedObject {
  static_assert(check_table<Table>());
  static_assert(KeyedContainer<Container>, "proust: the container does not satisfy proust::KeyedContainer");

  using K = typename Container::key_type;
  using V = typename Container::mapped_type;
  static constexpr bool plain_keys = HasPlainKeys<Container>;
  using Base = std::conditional_t<plain_keys, typename Fitted<Container, Table>::type,
                                  KeyStore<typename Fitted<Container, Table>::type>>;
  // A KeyStore has none, because a snapshot would go on comparing keys that have been removed.
  static constexpr bool has_snapshots = requires(const Base& base) { base.snapshot(); };

 public:
  // The arguments are those of the container's constructor.
  template <class... Args>
  explicit KeyedObject(Args&&... args) : object_(std::forward<Args>(args)...) {}

  [[nodiscard]] bool contains(Txn& tx, const K& key) const {
    const std::size_t hash = hash_of(tx, key);
    prefetch(key, hash, false);
    const auto look = [&](const auto& view) {
      return KeyState<K>{hash, view.find(key, hash, [](const V& /*value*/) {})};
    };
    return object_.template read<"contains">(tx, shielded<!plain_keys>(tx, look), key).present;
  }

  // O(cores). It conflicts with the calls that add or remove a key; those do not conflict with each other
  // over it.
  [[nodiscard]] std::size_t size(Txn& tx) const {
    return object_.template read<"size">(tx, [](const auto& view) { return Whole<std::size_t>{view.size()}; })
        .result;
  }

  // O(M + n).
  void clear(Txn& tx) {
    // Two clears commute, yet undoing one of them would undo both. The inverse depends on the contents, so
    // this also counts as a forEach.
    object_.template read<"forEach">(tx, LookAtNothing{});
    if constexpr (plain_keys) {
      object_.template post<"clear">(tx, LookAtNothing{}, Whole<Unit>{}, ClearEdit<K, V>{});
    } else {
      object_.template post<"clear">(tx, LookAtNothing{}, Whole<Unit>{},
                                     StoreClearEdit<K, V>{{}, &running(tx)});
    }
  }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 protected:
  template <MethodName name>
  [[gnu::always_inline]] Maybe<V> lookup(Txn& tx, const K& key) const {
    const std::size_t hash = hash_of(tx, key);
    prefetch(key, hash, false);
    return object_.template read<name>(tx, shielded<!plain_keys>(tx, LookAt{key, hash}), key).value;
  }

  // These two return what the key was bound to.
  template <MethodName name, class... MoreArgs>
  Maybe<V> bind(Txn& tx, const K& key, V value, const MoreArgs&... more_args) {
    Maybe<V> after;
    after.emplace(std::move(value));
    return rebind<name>(tx, key, std::move(after), more_args...);
  }

  Maybe<V> unbind(Txn& tx, const K& key) { return rebind<"remove">(tx, key, {}); }

  // A copy, because user code may see the entries only after they are known to be consistent.
  std::deque<std::pair<K, V>> entries(Txn& tx) const {
    if constexpr (borrows) object_.base().lender_of_all().lend_to(running(tx));
    // With the footprint claimed first, a change during the copy aborts the attempt, so one copy serves it.
    object_.template read<"forEach">(tx, LookAtNothing{});
    running(tx).manager.count_conflicts(conflicts_per_copy);
    std::deque<std::pair<K, V>> copy;
    bool copied = false;
    const auto look = [&](const auto& view) {
      if (!std::exchange(copied, true))
        view.for_each([&](const K& key, const V& value) { copy.emplace_back(key, value); });
      return Whole<Unit>{};
    };
    object_.template read<"forEach">(tx, shielded<!plain_keys>(tx, look));
    return copy;
  }

 private:
  // A pessimistic call needs no loan: its locations keep the key in the container.
  static constexpr bool borrows = !plain_keys && std::is_same_v<Locking, Optimistic>;
  // Two copies that end in a conflict earn priority, so the third is the last.
  static constexpr unsigned conflicts_per_copy = (ContentionManager::conflicts_before_priority - 1) / 2;

  struct Entry : KeyState<K> {
    Maybe<V> value;
  };

  // The state for a method with no key, to which no observer can be applied.
  template <class Result>
  struct Whole {
    Result result;
  };

  struct LookAtNothing {
    Whole<Unit> operator()(const auto& /*view*/) const { return {}; }
  };

  struct LookAt {
    template <class View>
    [[gnu::always_inline]] Entry operator()(const View& view) const {
      if constexpr (std::is_scalar_v<V>) {
        V copy{};
        const bool present = view.find(key, hash, CopyInto<V>{copy});
        return {{hash, present}, {copy, present}};
      } else {
        Entry seen{{hash, false}, {}};
        seen.present = view.find(key, hash, [&](const V& value) { seen.value.emplace(value); });
        return seen;
      }
    }

    const K& key;
    std::size_t hash;
  };

  template <MethodName name, class... MoreArgs>
  [[gnu::always_inline]] Maybe<V> rebind(Txn& tx, const K& key, Maybe<V>&& value,
                                         const MoreArgs&... more_args) {
    const std::size_t hash = hash_of(tx, key);
    prefetch(key, hash, true);
    if constexpr (plain_keys) {
      const auto edit = [&](const Entry& seen) __attribute__((always_inline)) {
        return KeyEdit<K, V>{key, hash, seen.value, std::move(value)};
      };
      return object_.template update<name>(tx, LookAt{key, hash}, edit, key, more_args...).value;
    } else {
      return rebind_stored<name>(tx, key, hash, std::move(value), more_args...);
    }
  }

  struct StoredEntry : Entry {
    std::optional<K> key{};
    KeyEdit<K, V>* pending = nullptr;
    bool is_stray = false;
  };

  template <MethodName name, class... MoreArgs>
  Maybe<V> rebind_stored(Txn& tx, const K& key, std::size_t hash, Maybe<V>&& value,
                         const MoreArgs&... more_args) {
    if constexpr (borrows && !std::is_same_v<Updates, Eager>)
      object_.base().lender_of(hash).lend_to(running(tx));
    const auto look = [&]<class View>(const View& view) {
      StoredEntry seen{{{hash, false}, {}}};
      const auto found = [&](const K& stored_key, const V& stored_value) {
        seen.key.emplace(stored_key);
        seen.value.emplace(stored_value);
      };
      if constexpr (std::is_same_v<View, Base>) {
        seen.present = view.find_entry(key, hash, found);
      } else {
        seen.present = view.find_entry(key, hash, found, seen.pending);
      }
      seen.is_stray = value && !seen.present && !object_.base().key_eq()(key, key);
      return seen;
    };
    const auto edit = [&](const StoredEntry& seen) {
      return StoreEdit<K, V>{
          {seen.key ? *seen.key : key, hash, seen.value, std::move(value), nullptr, seen.pending},
          &running(tx),
          seen.is_stray};
    };
    return object_.template update<name>(tx, shielded<true>(tx, look), edit, key, more_args...).value;
  }

  [[gnu::always_inline]] void prefetch(const K& key, std::size_t hash, bool for_update) const {
    if constexpr (has_method<Table, "contains">)
      object_.prefetch(TableStriping<Table>::stripe_of(key, hash), for_update);
  }

  [[nodiscard]] std::size_t hash_of(Txn& tx, const K& key) const {
    return shielded<!plain_keys>(tx, [&] { return spread(object_.base().hash_function()(key)); })();
  }

  Object<Table, Base, Locking, Updates, std::conditional_t<has_snapshots, void, KeyMemo<Base>>> object_;
};

}  // namespace proust::PROUST_BUILD::detail
