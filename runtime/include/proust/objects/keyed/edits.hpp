// The edits of Map and Set.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/keyed.hpp"
#include "proust/core/errors.hpp"
#include "proust/support/maybe.hpp"
#include "proust/support/stripe_layout.hpp"

namespace proust::PROUST_BUILD::detail {

// Runs `repair` for an edit that failed half way, and passes the failure on.
template <class Repair>
[[noreturn]] void repair_and_rethrow(Repair repair) {
  try {
    repair();
  } catch (...) {
    throw Poisoned();
  }
  throw;
}

// Binds a key to `after`, or unbinds it. The values are moved out, so apply and undo each run at most once.
template <class K, class V>
struct KeyEdit {
  template <class Hashed>
  PROUST_INLINE KeyEdit(const K& its_key, const Hashed& place, const Maybe<V>& old_value,
                        Maybe<V>&& new_value, KeyEdit* pending)
      : key(its_key),
        hash(place),
        before(old_value),
        after(std::move(new_value)),
        spot(spot_of(place, before && after)),
        shadowed(pending) {}

  K key;
  std::size_t hash;
  Maybe<V> before;
  Maybe<V> after;
  Spot spot;                // where the look found the key, if it is to be overwritten
  KeyEdit* shadowed;        // the pending edit that the look found instead
  bool superseded = false;  // the rest belongs to the memo, which sets the links before it uses them
  KeyEdit* next_in_bucket;
  KeyEdit* next_bound;
  KeyEdit* previous_bound;

  // The removal of an absent key, which some tables count as an update.
  [[nodiscard]] bool idle() const noexcept { return !before && !after; }

  template <class Container>
  PROUST_INLINE void apply(Container& container) {
    if constexpr (requires { container.overwrite(spot, key, *after); }) {
      if (spot.entry != nullptr && container.overwrite(spot, key, *after)) return;
    }
    search_and_bind(container);
  }

  template <class Container>
  [[gnu::noinline]] void search_and_bind(Container& container) {
    if constexpr (std::is_nothrow_move_assignable_v<V>) {
      bind(container, std::move(after));
    } else {
      try {
        bind(container, std::move(after));
      } catch (...) {
        // An assignment that threw may have left half a value, unless the container replaces whole entries.
        if (!before || !after || requires { Container::replaces_entries; }) throw;
        repair_and_rethrow([&] { undo(container); });
      }
    }
  }

  template <class Container>
  void undo(Container& container) {
    bind(container, std::move(before));
  }

  template <class Snapshot>
  void preview(Snapshot& snapshot) const {
    bind(snapshot, Maybe<V>(after));
  }

  [[nodiscard]] std::ptrdiff_t growth() const noexcept {
    return std::ptrdiff_t{after.has_value()} - std::ptrdiff_t{before.has_value()};
  }

 private:
  static Spot spot_of(std::size_t /*hash*/, bool /*overwrites*/) noexcept { return {}; }
  PROUST_INLINE static Spot spot_of(const PlacedHash& place, bool overwrites) noexcept {
    return {place.spot.stripe, overwrites ? place.spot.entry : nullptr, place.spot.version};
  }

  template <class Container>
  PROUST_INLINE void bind(Container& container, Maybe<V>&& value) const {
    if constexpr (is_plain<V> && requires { container.assign(key, hash, *value, true); }) {
      container.assign(key, hash, *value, value.has_value());
    } else if (value) {
      container.put(key, hash, std::move(*value));
    } else {
      container.erase(key, hash);
    }
  }
};

// The newest pending edit of each key.
template <class K, class V>
struct EditIndex {
  [[nodiscard]] PROUST_INLINE bool may_have(std::size_t hash) const noexcept {
    return (filter[hash / 64 % filter.size()] >> hash % 64 & 1U) != 0;
  }
  PROUST_INLINE void note(std::size_t hash) noexcept {
    filter[hash / 64 % filter.size()] |= std::uint64_t{1} << hash % 64;
  }

  // A bit for each hash present, so that most misses touch nothing else.
  std::array<std::uint64_t, 4> filter{};
  KeyEdit<K, V>* few = nullptr;  // all of them, until there are buckets
  KeyEdit<K, V>** buckets = nullptr;
  KeyEdit<K, V>* bound = nullptr;  // those in the buckets that leave a value, so that a scan meets no others
  std::size_t mask = 0;
  std::size_t edits = 0;  // ever made
  std::ptrdiff_t growth = 0;
  bool cleared = false;  // the base no longer shows through
};

template <class K, class V>
struct ClearEdit {
  struct Entry {
    K key;
    std::size_t hash;
    V value;
  };

  std::vector<Entry> entries{};
  std::size_t erased = 0;
  EditIndex<K, V> hidden{};  // belongs to the memo

  template <class Container>
  void apply(Container& container) {
    container.for_each([&](const K& key, const V& value) {
      entries.push_back({key, spread(container.hash_function()(key)), value});
    });
    try {
      for (; erased < entries.size(); ++erased) container.erase(entries[erased].key, entries[erased].hash);
    } catch (...) {
      repair_and_rethrow([&] { undo(container); });
    }
  }

  template <class Container>
  void undo(Container& container) {
    for (std::size_t i = 0; i < erased; ++i) {
      container.put(entries[i].key, entries[i].hash, std::move(entries[i].value));
    }
  }

  template <class Snapshot>
  void preview(Snapshot& snapshot) const {
    snapshot.clear();
  }
};

}  // namespace proust::PROUST_BUILD::detail
