#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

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
  using Base = typename Fitted<Container, Table>::type;
  static constexpr bool has_snapshots = requires(const Base& base) { base.snapshot(); };

 public:
  // The arguments are those of the container's constructor.
  template <class... Args>
  explicit KeyedObject(Args&&... args) : object_(std::forward<Args>(args)...) {}

  [[nodiscard]] bool contains(Txn& tx, const K& key) const {
    const std::size_t hash = hash_of(key);
    prefetch(key, hash, false);
    const auto look = [&](const auto& view) {
      return KeyState<K>{hash, view.find(key, hash, [](const V& /*value*/) {})};
    };
    return object_.template read<"contains">(tx, look, key).present;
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
    const auto nothing = [](const auto& /*view*/) { return Whole<Unit>{}; };
    object_.template read<"forEach">(tx, nothing);
    object_.template post<"clear">(tx, nothing, Whole<Unit>{}, ClearEdit<K, V>{});
  }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 protected:
  template <MethodName name>
  [[gnu::always_inline]] Maybe<V> lookup(Txn& tx, const K& key) const {
    const std::size_t hash = hash_of(key);
    prefetch(key, hash, false);
    return object_.template read<name>(tx, LookAt{key, hash}, key).value;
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
  std::vector<std::pair<K, V>> entries(Txn& tx) const {
    const auto look = [](const auto& view) {
      Whole<std::vector<std::pair<K, V>>> seen;
      view.for_each([&](const K& key, const V& value) { seen.result.emplace_back(key, value); });
      return seen;
    };
    return object_.template read<"forEach">(tx, look).result;
  }

 private:
  struct Entry : KeyState<K> {
    Maybe<V> value;
  };

  // The state for a method with no key, to which no observer can be applied.
  template <class Result>
  struct Whole {
    Result result;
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
    const std::size_t hash = hash_of(key);
    prefetch(key, hash, true);
    const auto edit = [&](const Entry& seen) __attribute__((always_inline)) {
      return KeyEdit<K, V>{key, hash, seen.value, std::move(value)};
    };
    return object_.template update<name>(tx, LookAt{key, hash}, edit, key, more_args...).value;
  }

  [[gnu::always_inline]] void prefetch(const K& key, std::size_t hash, bool for_update) const {
    if constexpr (has_method<Table, "contains">)
      object_.prefetch(TableStriping<Table>::stripe_of(key, hash), for_update);
  }

  [[nodiscard]] std::size_t hash_of(const K& key) const {
    return spread(object_.base().hash_function()(key));
  }

  Object<Table, Base, Locking, Updates, std::conditional_t<has_snapshots, void, KeyMemo<Base>>> object_;
};

}  // namespace proust::PROUST_BUILD::detail
