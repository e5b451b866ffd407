#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <utility>

#include "proust/containers/biased_latch.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/containers/trie.hpp"

namespace proust::PROUST_BUILD {

// A thread-safe hash trie with constant-time snapshots. Its top level is a fixed array of tries with a latch
// each, so that threads need not meet at one root. Calls on one key are O(log n).
template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>>
class HashTrie {
  static constexpr std::size_t shard_count = 16;

  static std::size_t shard_of(std::size_t hash) noexcept { return hash % shard_count; }
  static std::uint64_t path_of(std::size_t hash) noexcept {
    return hash / shard_count * detail::golden_ratio;
  }

  template <class Found>
  static auto value_only(Found& found) {
    return [&found](const K& /*stored*/, const V& value) { found(value); };
  }

 public:
  using key_type = K;
  using mapped_type = V;
  static constexpr bool replaces_entries = true;

  // A private copy, for one thread. It must not outlive its source.
  class Snapshot {
   public:
    template <class Found>
    bool find(const K& key, std::size_t hash, Found&& found) const {
      return tries_[shard_of(hash)].find(key, path_of(hash), *equal_, value_only(found));
    }
    void put(const K& key, std::size_t hash, V&& value) {
      tries_[shard_of(hash)].put(key, path_of(hash), *equal_, std::move(value));
    }
    void erase(const K& key, std::size_t hash) { tries_[shard_of(hash)].erase(key, path_of(hash), *equal_); }
    void clear() noexcept { tries_ = {}; }
    [[nodiscard]] Snapshot snapshot() const noexcept { return *this; }

    [[nodiscard]] std::size_t size() const noexcept {
      std::size_t size = 0;
      for (const auto& trie : tries_) size += trie.size();
      return size;
    }

    template <class Visit>
    void for_each(Visit&& visit) const {
      for (const auto& trie : tries_) trie.for_each(visit);
    }

   private:
    friend HashTrie;
    explicit Snapshot(const Equal& equal) : equal_(&equal) {}

    std::array<detail::Trie<K, V>, shard_count> tries_;
    const Equal* equal_;
  };

  explicit HashTrie(Hash hash = Hash(), Equal equal = Equal())
      : hash_(std::move(hash)), equal_(std::move(equal)) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  // Atomic, and O(1).
  [[nodiscard]] Snapshot snapshot() const noexcept {
    Snapshot copy(equal_);
    for (const Shard& shard : shards_) shard.latch.lock();
    for (std::size_t i = 0; i < shard_count; ++i) {
      copy.tries_[i] = shards_[i].trie;
      shards_[i].latch.unlock();
    }
    return copy;
  }

  template <class Found>
  bool find(const K& key, std::size_t hash, Found&& found) const {
    return find_entry(key, hash, value_only(found));
  }

  template <class Found>
  bool find_entry(const K& key, std::size_t hash, Found&& found) const {
    const Shard& shard = shards_[shard_of(hash)];
    const detail::BiasedLatch::Reading reading(shard.latch);
    return shard.trie.find(key, path_of(hash), equal_, found);
  }

  void put(const K& key, std::size_t hash, V&& value) {
    Shard& shard = shards_[shard_of(hash)];
    const std::lock_guard lock(shard.latch);
    shard.trie.put(key, path_of(hash), equal_, std::move(value));
  }

  void erase(const K& key, std::size_t hash) {
    Shard& shard = shards_[shard_of(hash)];
    const std::lock_guard lock(shard.latch);
    shard.trie.erase(key, path_of(hash), equal_);
  }

  [[nodiscard]] std::size_t size() const noexcept { return snapshot().size(); }

  template <class Visit>
  void for_each(Visit&& visit) const {
    snapshot().for_each(visit);
  }

  // Shows only keys that are still stored, which a snapshot does not, and so stops updates meanwhile.
  template <class Visit>
  void for_each_stored(Visit&& visit) const {
    for (const Shard& shard : shards_) {
      const std::lock_guard lock(shard.latch);
      shard.trie.for_each(visit);
    }
  }

 private:
  struct alignas(detail::cache_line) Shard {
    mutable detail::BiasedLatch latch;
    detail::Trie<K, V> trie;
  };

  std::array<Shard, shard_count> shards_;
  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Equal equal_;
};

}  // namespace proust::PROUST_BUILD
