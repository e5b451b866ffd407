// oneTBB's concurrent_hash_map as the container of a Map or a Set. Link with TBB::tbb.
#pragma once

#include <oneapi/tbb/concurrent_hash_map.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>

#include "proust/adapters/gate.hpp"
#include "proust/containers/keyed.hpp"

namespace proust::PROUST_BUILD {

template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>,
          class Allocator = std::allocator<std::pair<const K, V>>>
class TbbMap {
 public:
  using key_type = K;
  using mapped_type = V;

  explicit TbbMap(Hash hash = Hash(), Equal equal = Equal())
      : functions_{std::move(hash), std::move(equal)}, map_(functions_) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return functions_.hasher; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return functions_.equality; }

  template <class Found>
  bool find(const K& key, std::size_t /*hash*/, Found&& found) const {
    const detail::Gate::Pass pass(gate_);
    typename Inner::const_accessor entry;
    if (!map_.find(entry, key)) return false;
    found(entry->second);
    return true;
  }

  void put(const K& key, std::size_t /*hash*/, V&& value) {
    const detail::Gate::Pass pass(gate_);
    typename Inner::accessor entry;
    if constexpr (std::is_nothrow_default_constructible_v<V> && std::is_nothrow_move_assignable_v<V>) {
      map_.insert(entry, key);
    } else if (!map_.find(entry, key) && map_.emplace(entry, key, std::as_const(value))) {
      return;  // a copy, because emplace consumes its arguments even if another thread inserts first
    }
    entry->second = std::move(value);
  }

  void erase(const K& key, std::size_t /*hash*/) {
    const detail::Gate::Pass pass(gate_);
    map_.erase(key);
  }

  [[nodiscard]] std::size_t size() const { return map_.size(); }

  // TBB's iterators are unsafe beside any other call, even a lookup, which may rehash.
  template <class Visit>
  void for_each(Visit&& visit) const {
    const std::lock_guard lock(gate_);
    for (const auto& [key, value] : map_) visit(key, value);
  }

 private:
  struct Functions {
    [[nodiscard]] std::size_t hash(const K& key) const { return spread(hasher(key)); }
    [[nodiscard]] bool equal(const K& a, const K& b) const { return equality(a, b); }

    Hash hasher;
    Equal equality;
  };
  using Inner = oneapi::tbb::concurrent_hash_map<K, V, Functions, Allocator>;

  Functions functions_;
  mutable detail::Gate gate_;
  alignas(detail::cache_line) Inner map_;
};

}  // namespace proust::PROUST_BUILD
