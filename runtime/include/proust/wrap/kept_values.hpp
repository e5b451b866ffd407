#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// The first `Old` that was offered for each key, for a past. It is thread-safe, and entries never change or
// move. `same(stored key)` says whether that is the key sought.
template <class K, class Old>
class KeptValues {
 public:
  struct Entry {
    K key;
    std::size_t hash;
    Old old;
  };

 private:
  // A search for a new key, which is the usual one, reads only the tags. They are small enough to stay
  // cached.
  struct Index {
    template <class Same>
    [[nodiscard]] const Entry* find(std::size_t hash, const Same& same) const {
      if (tags.empty()) return nullptr;
      for (std::size_t i = home(hash); tags[i] != 0; i = (i + 1) & (tags.size() - 1)) {
        if (tags[i] == tag_of(hash) && entries[i]->hash == hash && same(entries[i]->key)) return entries[i];
      }
      return nullptr;
    }

    void add(const Entry& entry) noexcept {
      std::size_t i = home(entry.hash);
      while (tags[i] != 0) i = (i + 1) & (tags.size() - 1);
      tags[i] = tag_of(entry.hash);
      entries[i] = &entry;
    }

    [[nodiscard]] std::size_t home(std::size_t hash) const noexcept {
      return static_cast<std::size_t>(scramble(hash) >> 26) & (tags.size() - 1);
    }
    static std::uint16_t tag_of(std::size_t hash) noexcept {
      return static_cast<std::uint16_t>(scramble(hash) >> 10 | 1U);
    }

    std::vector<std::uint16_t> tags;
    std::vector<const Entry*> entries;
  };

 public:
  // The entries up to some point, for a reader that would otherwise keep taking the writers' latches.
  class Listing {
   public:
    template <class Same>
    [[nodiscard]] const Entry* find(std::size_t hash, const Same& same) const {
      return indexes_[shard_of(hash, indexes_.size())].find(hash, same);
    }

    template <class Visit>
    void for_each(Visit visit) const {
      for (const Index& index : indexes_) {
        for (const Entry* entry : index.entries) {
          if (entry != nullptr) visit(*entry);
        }
      }
    }

   private:
    friend KeptValues;
    std::vector<Index> indexes_;
  };

  // Only speed depends on the number of keys that the object has.
  explicit KeptValues(std::size_t keys) : shards_(std::bit_ceil(std::clamp<std::size_t>(keys / 64, 1, 64))) {}

  template <class Same, class MakeOld>
  void keep(const K& key, std::size_t hash, const Same& same, const MakeOld& make_old) {
    Shard& shard = shards_[shard_of(hash, shards_.size())];
    const std::lock_guard lock(shard.latch);
    if (const Entry* earlier = shard.index.find(hash, same)) {
      if (PROUST_RULE(keep_the_first_value)) return;
      *std::find(shard.index.entries.begin(), shard.index.entries.end(), earlier) =
          &shard.entries->emplace_back(Entry{key, hash, make_old()});
      return;
    }
    if (2 * shard.count >= shard.index.tags.size()) grow(shard);
    shard.index.add(shard.entries->emplace_back(Entry{key, hash, make_old()}));
    ++shard.count;
  }

  template <class Same>
  [[nodiscard]] const Entry* find(std::size_t hash, const Same& same) const {
    const Shard& shard = shards_[shard_of(hash, shards_.size())];
    const std::lock_guard lock(shard.latch);
    return shard.index.find(hash, same);
  }

  // Has at least the entries that were there when it was called.
  [[nodiscard]] Listing list() const {
    Listing listing;
    listing.indexes_.reserve(shards_.size());
    for (const Shard& shard : shards_) {
      const std::lock_guard lock(shard.latch);
      listing.indexes_.push_back(shard.index);
    }
    return listing;
  }

 private:
  struct Shard {
    mutable Latch latch;
    std::size_t count = 0;
    Index index;
    std::unique_ptr<std::deque<Entry>> entries;  // even an empty deque allocates
  };

  static std::uint64_t scramble(std::uint64_t hash) noexcept { return hash * golden_ratio; }
  static std::size_t shard_of(std::size_t hash, std::size_t shards) noexcept {
    return static_cast<std::size_t>(scramble(hash) >> 58) & (shards - 1);
  }

  [[gnu::noinline]] static void grow(Shard& shard) {
    if (shard.entries == nullptr) shard.entries = std::make_unique<std::deque<Entry>>();
    const std::size_t size = std::max<std::size_t>(8, 4 * shard.index.tags.size());
    Index larger{std::vector<std::uint16_t>(size), std::vector<const Entry*>(size)};
    for (const Entry& entry : *shard.entries) larger.add(entry);
    shard.index = std::move(larger);
  }

  std::vector<Shard> shards_;
};

}  // namespace proust::PROUST_BUILD::detail
