// libcuckoo's cuckoohash_map as the container of a Map or a Set.
#pragma once

#include <cstddef>
#include <functional>
#include <libcuckoo/cuckoohash_map.hh>
#include <utility>

#include "proust/containers/element_count.hpp"
#include "proust/containers/keyed.hpp"

namespace proust::PROUST_BUILD {

template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>>
class CuckooMap {
 public:
  using key_type = K;
  using mapped_type = V;

  explicit CuckooMap(Hash hash = Hash(), Equal equal = Equal(), std::size_t capacity = 4096)
      : hash_(std::move(hash)), equal_(std::move(equal)), map_(capacity, SpreadHash{hash_}, equal_) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  template <class Found>
  bool find(const K& key, std::size_t /*hash*/, Found&& found) const {
    return map_.find_fn(key, found);
  }

  void put(const K& key, std::size_t /*hash*/, V&& value) {
    const auto assign = [&](V& stored) { stored = std::move(value); };
    if (map_.upsert(key, assign, std::move(value))) size_.add(1);
  }

  void erase(const K& key, std::size_t /*hash*/) {
    if (map_.erase(key)) size_.add(-1);
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_.load(); }
  [[nodiscard]] detail::Location& lend_lane(std::size_t lane) const noexcept { return size_.lend_lane(lane); }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for (const auto& [key, value] : map_.lock_table()) visit(key, value);
  }

 private:
  struct SpreadHash {
    std::size_t operator()(const K& key) const { return spread(hash(key)); }

    Hash hash;
  };

  Hash hash_;
  Equal equal_;
  mutable libcuckoo::cuckoohash_map<K, V, SpreadHash, Equal> map_;
  detail::ElementCount size_;  // libcuckoo's own size() reads plain integers that other threads are writing
};

}  // namespace proust::PROUST_BUILD
