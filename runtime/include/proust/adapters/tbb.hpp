// oneTBB's concurrent_hash_map as the container of a Map or a Set. Link with TBB::tbb.
#pragma once

// clang-format off
#include "proust/support/requirements.hpp"
// clang-format on

#include <oneapi/tbb/concurrent_hash_map.h>
#include <oneapi/tbb/version.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "proust/adapters/entries.hpp"
#include "proust/adapters/gate.hpp"
#include "proust/containers/keyed.hpp"

static_assert(TBB_INTERFACE_VERSION >= 12060, "proust: TbbMap needs oneTBB 2021.6 or later");

namespace proust::PROUST_BUILD {

// A member that throws changes nothing. for_each, and so a Map's clear, stops all other calls while it
// copies.
template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>,
          class Allocator = std::allocator<std::pair<const K, V>>>
class TbbMap {
 public:
  using key_type = K;
  using mapped_type = V;
  static constexpr bool replaces_entries = true;

  explicit TbbMap(Hash hash = Hash(), Equal equal = Equal())
      : hash_(std::move(hash)), equal_(std::move(equal)), map_(Functions{&equal_}) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  template <class Found>
  bool find(const K& key, std::size_t hash, Found&& found) const {
    return find_entry(key, hash, [&](const K& /*stored*/, const V& value) { found(value); });
  }

  template <class Found>
  bool find_entry(const K& key, std::size_t hash, Found&& found) const {
    const detail::Gate::Pass pass(gate_);
    typename Inner::const_accessor entry;
    if (!map_.find(entry, Probe{key, hash})) return false;
    found(entry->first.key, entry->second->get());
    return true;
  }

  void put(const K& key, std::size_t hash, V&& value) {
    detail::ValueCell<V> cell(std::move(value));
    const detail::Gate::Pass pass(gate_);
    typename Inner::accessor entry;
    const Insertion insertion{{key, hash}};
    try {
      map_.insert(entry, insertion);
    } catch (...) {
      // TBB grows after it has linked the new entry, and leaves the entry there if that fails.
      if (!entry.empty()) map_.erase(entry);
      throw;
    }
    if (insertion.failure) {
      if (!entry->second) map_.erase(entry);
      std::rethrow_exception(insertion.failure);
    }
    entry->second = std::move(cell);
  }

  void erase(const K& key, std::size_t hash) {
    const detail::Gate::Pass pass(gate_);
    map_.erase(Probe{key, hash});
  }

  [[nodiscard]] std::size_t size() const { return map_.size(); }

  // TBB's iterators are unsafe beside any other call, even a lookup, which may rehash.
  template <class Visit>
  void for_each(Visit&& visit) const {
    const std::lock_guard lock(gate_);
    for (const auto& [stored, value] : map_) visit(stored.key, value->get());
  }

 private:
  using Probe = detail::KeyProbe<K>;
  using Key = detail::HashedKey<K>;
  using Value = std::optional<detail::ValueCell<V>>;  // empty only while put holds the entry's lock

  // TBB leaks its new node if the equality throws. So a failure is noted, and passes for a match, which ends
  // the search.
  struct Insertion : Probe {
    mutable std::exception_ptr failure{};
  };

  struct Functions {
    using is_transparent = void;

    [[nodiscard]] std::size_t hash(const auto& key) const noexcept { return key.hash; }
    [[nodiscard]] bool equal(const auto& wanted, const Key& stored) const {
      return wanted.hash == stored.hash && (*equality)(wanted.key, stored.key);
    }
    [[nodiscard]] bool equal(const Insertion& wanted, const Key& stored) const noexcept {
      try {
        return equal(static_cast<const Probe&>(wanted), stored);
      } catch (...) {
        wanted.failure = std::current_exception();
        return true;
      }
    }

    const Equal* equality;
  };

  using Inner = oneapi::tbb::concurrent_hash_map<
      Key, Value, Functions,
      typename std::allocator_traits<Allocator>::template rebind_alloc<std::pair<const Key, Value>>>;

  Hash hash_;
  Equal equal_;
  mutable detail::Gate gate_;
  alignas(detail::cache_line) mutable Inner map_;  // TBB has no const find for a Probe
};

}  // namespace proust::PROUST_BUILD
