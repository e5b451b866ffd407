#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <iterator>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/element_traits.hpp"
#include "proust/objects/keyed/compatible_keys.hpp"
#include "proust/objects/keyed/fitting.hpp"
#include "proust/objects/keyed/key_store.hpp"
#include "proust/objects/keyed/memo.hpp"
#include "proust/objects/keyed/past.hpp"
#include "proust/objects/keyed/value_of_key.hpp"
#include "proust/objects/keyed/witness.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::detail {

// Stands for a value among a call's arguments. The map model never inspects values, so no table can.
struct OpaqueValue {};

// What a Map or a Set may be filled from. Arguments that the container's constructor takes go to it instead.
template <class Range, class Container>
concept InitialRange = requires(Range& range) {
  { std::ranges::begin(range) } -> std::input_iterator;
  std::ranges::end(range);
} && !std::constructible_from<Container, Range>;
template <class Last, class First, class Container>
concept InitialEnd = std::sentinel_for<Last, First> && !std::constructible_from<Container, First, Last>;

template <class Container>
concept HasSnapshots = requires(const Container& container) { container.snapshot(); };

// What Map and Set have in common.
template <class Table, class Container, class Locking, class Updates>
class KeyedObject {
  static_assert(check_table<Table>());
  static_assert(KeyedContainer<Container>, "proust: the container does not satisfy proust::KeyedContainer");

  using K = typename Container::key_type;
  using V = typename Container::mapped_type;
  static constexpr bool plain_keys = HasPlainKeys<Container>;
  using Fit = Fitted<Container, Table>;
  using Base = std::conditional_t<plain_keys, typename Fit::Container, KeyStore<typename Fit::Container>>;
  static constexpr bool sized = std::is_same_v<typename Fit::Table, FollowingSize<Table>>;
  using Hashed = std::conditional_t<sized, PlacedHash, std::size_t>;
  using Edit = std::conditional_t<plain_keys, KeyEdit<K, V>, StoreEdit<K, V>>;
  // A KeyStore has no snapshot(), because a copy would go on comparing keys that have been removed.
  using Memo = std::conditional_t<HasSnapshots<Base>, void, KeyMemo<Base>>;

 public:
  // The arguments are those of the container's constructor.
  template <class... Args>
  explicit KeyedObject(Args&&... args) : object_(std::forward<Args>(args)...) {}

  [[nodiscard]] bool contains(Txn& tx, const K& key) const {
    if constexpr (!Serves<Container, Use::find>) {
      reject_for<Container, Use::find>();
    } else {
      return has(tx, key);
    }
  }

  template <CompatibleKey<Container> Key>
  [[nodiscard]] bool contains(Txn& tx, const Key& key) const {
    return has(tx, probe_for<Container>(key));
  }

  [[nodiscard]] std::size_t size(Txn& tx) const {
    return object_.template read<"size">(tx, [](const auto& view) { return Whole<std::size_t>{view.size()}; })
        .result;
  }

  // Any key that is there settles it, and if that key goes another will do.
  [[nodiscard]] bool empty(Txn& tx) const {
    if constexpr (sized && Serves<Container, Use::find>) {
      const auto look = [this](const Base& base, CurrentAttempt attempt) {
        return find_witness(base, attempt, last_witness_);
      };
      // Once a search has failed, the attempt depends on the size anyway.
      const bool knows_size = CurrentAttempt(tx).has_observed(object_.base().stripes().common_locations()[0]);
      if (!knows_size && !CurrentAttempt(tx).is_snapshot() &&
          object_.template confirm<"contains">(tx, look, Unit{}))
        return false;
    }
    return size(tx) == 0;
  }

  void clear(Txn& tx) {
    if constexpr (!Serves<Container, Use::copy_entry>) {
      reject_for<Container, Use::copy_entry>();
    } else {
      // Two clears commute, yet undoing one of them would undo both. The inverse depends on the contents, so
      // this also counts as a forEach.
      object_.template read<"forEach">(tx, LookAtNothing{});
      if constexpr (plain_keys) {
        object_.template post<"clear">(tx, LookAtNothing{}, Whole<Unit>{}, ClearEdit<K, V>{});
      } else {
        object_.template post<"clear">(tx, LookAtNothing{}, Whole<Unit>{},
                                       StoreClearEdit<K, V>{{}, CurrentAttempt(tx)});
      }
    }
  }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 protected:
  // For a constructor, before anyone else can know of the object. A key that is there keeps its value.
  void load(const K& key, V value) {
    const Base& base = object_.base();
    const std::size_t hash = spread(base.hash_function()(key));
    if (base.find(key, hash, [](const V& /*value*/) {})) return;
    Maybe<V> after;
    after.emplace(std::move(value));
    if constexpr (plain_keys) {
      object_.load(Edit(key, hash, {}, std::move(after), nullptr));
    } else {
      object_.load(Edit{{key, hash, {}, std::move(after), nullptr}, std::nullopt, !base.key_eq()(key, key)});
    }
  }

  template <MethodName name, class Key>
  PROUST_INLINE Maybe<V> lookup(Txn& tx, const Key& key) const {
    return object_.template read<name>(tx, look_at<Entry<Key>>(tx, key), key).value;
  }

  // These two return what the key was bound to.
  template <MethodName name, class... MoreArgs>
  // NOLINTNEXTLINE(performance-unnecessary-value-param): it is moved, if V allows
  PROUST_INLINE Maybe<V> bind(Txn& tx, const K& key, V value, const MoreArgs&... more_args) {
    Maybe<V> after;
    after.emplace(std::move(value));
    return rebind<name>(tx, key, std::move(after), more_args...);
  }

  // Binds a key that must be there to change(its value), and returns that. No table can depend on the new
  // value, so the look and the claims of one put can come before it is known.
  template <class Change>
  PROUST_INLINE V bind_changed(Txn& tx, K key, Change&& change) {
    Maybe<V> next;
    const auto decide = [&](const Target& seen) PROUST_INLINE {
      const void* const edits = CurrentAttempt(tx).last_edit();
      next.emplace(std::forward<Change>(change)(value_of_key(to_optional(Maybe<V>(seen.value)))));
      if (CurrentAttempt(tx).last_edit() == edits) [[likely]]
        return true;
      bind_anew(tx, key, *next);  // `change` has made edits, so the look may be out of date
      return false;
    };
    const auto edit = [&](const Target& seen)
                          PROUST_INLINE { return edit_for(tx, key, seen, Maybe<V>(next)); };
    object_.template update_after<"put">(tx, look_at<Target>(tx, key), decide, edit, key, OpaqueValue{});
    return std::move(*next);
  }

  Maybe<V> unbind(Txn& tx, const K& key) { return rebind<"remove">(tx, key, {}); }

  // A copy, because user code may see the entries only after they are known to be consistent.
  std::deque<std::pair<K, V>> entries(Txn& tx) const {
    const bool in_snapshot = CurrentAttempt(tx).is_snapshot();
    if (in_snapshot && !ScansBesideWriters<Container>)
      throw UsageError(
          "proust: a snapshot cannot scan this container, whose for_each may miss keys beside writers");
    if constexpr (borrows) {
      if (!in_snapshot) object_.base().lend_all(tx);
    }
    // With the footprint claimed first, a change during the copy aborts the attempt, so one copy serves it.
    object_.template read<"forEach">(tx, LookAtNothing{});
    CurrentAttempt(tx).note_costly_work();
    std::deque<std::pair<K, V>> copy;
    bool copied = false;
    const auto look = [&](const auto& view) {
      if constexpr (requires { view.past; }) {
        copy = view.entries();
      } else if (!std::exchange(copied, true) || in_snapshot) {
        copy.clear();
        view.for_each([&](const K& key, const V& value) { copy.emplace_back(key, value); });
      }
      return Whole<Unit>{};
    };
    object_.template read<"forEach">(tx, shielded<!plain_keys>(tx, look));
    return copy;
  }

 private:
  // A pessimistic call needs no loan: its locations keep the key in the container.
  static constexpr bool borrows = !plain_keys && std::is_same_v<Locking, Optimistic>;
  // An argument of another type, such as a view, may be on loan from another object.
  template <class Key>
  static constexpr bool shields = !plain_keys || !std::is_same_v<Key, K>;

  // What a look finds out about a key: whether it is there; also its value; also what an edit of it needs.
  template <class Key>
  using Presence = KeyState<Key, Hashed>;
  template <class Key>
  struct Entry : Presence<Key> {
    Maybe<V> value{};
  };
  struct Target : Entry<K> {
    KeyEdit<K, V>* pending = nullptr;
    [[no_unique_address]] std::conditional_t<plain_keys, Unit, std::optional<K>> stored_key{};
    bool is_stray = false;
  };

  // The state for a method with no key, to which no observer can be applied.
  template <class Result>
  struct Whole {
    Result result;
  };

  struct LookAtNothing {
    Whole<Unit> operator()(const auto& /*view*/) const { return {}; }
  };

  // The one look of every call with a key.
  template <class Seen, class Key>
  struct LookAt {
    template <class View>
    PROUST_INLINE Seen operator()(const View& view) const {
      Seen seen;
      seen.key_hash = self.place(hash);
      seen.present = false;
      if constexpr (!std::is_same_v<View, Memo>) {
        find(view, seen);
      } else if (!view.may_have_changed(hash) || !find_pending(view, seen)) [[likely]] {
        find(self.object_.base(), seen);
      }
      if constexpr (needs_stored_key)
        seen.is_stray = !seen.present && !self.object_.base().key_eq()(key, key);
      return seen;
    }

    static constexpr bool needs_value = !std::is_same_v<Seen, Presence<Key>>;
    static constexpr bool needs_stored_key = !plain_keys && std::is_same_v<Seen, Target>;

    PROUST_INLINE static void note([[maybe_unused]] Seen& seen, [[maybe_unused]] const auto& stored_key,
                                   [[maybe_unused]] const V& value) {
      if constexpr (needs_stored_key) seen.stored_key.emplace(stored_key);
      if constexpr (needs_value) seen.value.emplace(value);
    }

    // False if the container has the answer.
    PROUST_INLINE bool find_pending(const auto& memo, Seen& seen) const {
      KeyEdit<K, V>* edit = memo.newest_edit(key, hash);
      if (edit == nullptr) return !memo.shows_base();
      if constexpr (std::is_same_v<Seen, Target>) seen.pending = edit;
      seen.present = edit->after.has_value();
      if (seen.present) note(seen, edit->key, *edit->after);
      return true;
    }

    PROUST_INLINE void find(const auto& view, Seen& seen) const {
      const auto found = [&](const V& value) { note(seen, key, value); };
      if constexpr (needs_stored_key) {
        seen.present =
            view.find_entry(key, hash, [&](const K& stored, const V& value) { note(seen, stored, value); });
      } else if constexpr (!std::is_same_v<Key, K>) {
        seen.present = view.find_compatible(key, hash, found);
      } else if constexpr (needs_value && is_plain<V> && !std::is_empty_v<V>) {
        V copy = filler<V>();
        seen.present = view.find(key, seen.key_hash, CopyInto<V>{copy});
        seen.value = {copy, seen.present};
      } else {
        seen.present = view.find(key, seen.key_hash, found);
      }
    }

    const KeyedObject& self;
    // A copy stays in a register, even though a snapshot's look runs out of line.
    std::conditional_t<std::is_scalar_v<Key>, Key, const Key&> key;
    std::size_t hash;
  };

  template <class Seen, class Key>
  PROUST_INLINE auto look_at(Txn& tx, const Key& key) const {
    constexpr bool updates = std::is_same_v<Seen, Target>;
    const auto hash_of_key = [&] { return spread(hash_key(object_.base().hash_function(), key)); };
    const std::size_t hash = shielded<shields<Key>>(tx, hash_of_key)();
    prefetch(key, hash, updates);
    if constexpr (updates && borrows && !std::is_same_v<Updates, Eager>) object_.base().lend(hash, tx);
    return shielded<shields<Key>>(tx, LookAt<Seen, Key>{*this, key, hash});
  }

  // Each look does this anew, because the answer holds only until the horizon moves.
  [[nodiscard]] PROUST_INLINE Hashed place(std::size_t hash) const noexcept {
    if constexpr (sized) {
      return object_.base().stripes().place(hash);
    } else {
      return hash;
    }
  }

  template <class Key>
  PROUST_INLINE bool has(Txn& tx, const Key& key) const {
    return object_.template read<"contains">(tx, look_at<Presence<Key>>(tx, key), key).present;
  }

  template <MethodName name, class... MoreArgs>
  PROUST_INLINE Maybe<V> rebind(Txn& tx, const K& key, Maybe<V>&& value, const MoreArgs&... more_args) {
    const auto edit = [&](const Target& seen)
                          PROUST_INLINE { return edit_for(tx, key, seen, std::move(value)); };
    return object_.template update<name>(tx, look_at<Target>(tx, key), edit, key, more_args...).value;
  }

  // By value, so that the caller's key and value can stay in registers.
  // NOLINTNEXTLINE(performance-unnecessary-value-param)
  [[gnu::noinline]] void bind_anew(Txn& tx, K key, const V value) {
    bind<"put">(tx, key, value, OpaqueValue{});
  }

  PROUST_INLINE static Edit edit_for([[maybe_unused]] Txn& tx, const K& key, const Target& seen,
                                     Maybe<V>&& value) {
    if constexpr (plain_keys) {
      return {key, seen.key_hash, seen.value, std::move(value), seen.pending};
    } else {
      const bool is_stray = seen.is_stray && value;
      return {
          {seen.present ? *seen.stored_key : key, seen.key_hash, seen.value, std::move(value), seen.pending},
          CurrentAttempt(tx),
          is_stray};
    }
  }

  template <class Key>
  PROUST_INLINE void prefetch(const Key& key, std::size_t hash, bool for_update) const {
    if constexpr (sized) {
      const auto& stripes = object_.base().stripes();
      if (std::is_same_v<Locking, Pessimistic> || (std::is_same_v<Updates, Eager> && for_update))
        prefetch_for_write(&stripes.of(key, hash, stripes.layout()));
    } else if constexpr (has_method<Table, "contains">) {
      object_.prefetch(TableStriping<Table>::stripe_of(key, hash), for_update);
    }
  }

  Object<typename Fit::Table, Base, Locking, Updates, Memo> object_;
  mutable std::atomic<std::uint32_t> last_witness_{0};
};

template <class Options>
using KeyedObjectWith = KeyedObject<typename Options::Table, typename Options::Container,
                                    typename Options::Locking, typename Options::Updates>;

}  // namespace proust::PROUST_BUILD::detail
