#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// The first `Old` that was offered for each key, for a past. It is thread-safe, and entries never change or
// move. `same(stored key)` says whether that is the key sought. For `plain_keys`, it must agree with ==.
//
// A search would cost a small commit half as much again. So entries that are only bytes are at first appended
// blindly, until many of them repeat a key. That leaves at most about four for each key.
template <class K, class Old, bool plain_keys = false>
class KeptValues {
 public:
  struct Entry {
    K key;
    std::size_t hash;
    Old old;
  };

 private:
  static constexpr bool starts_blind = plain_keys && std::is_trivially_copyable_v<Entry>;

  // Finds the entries of one shard, which lie in segments of 2, 4, 8 and so on in the order of their arrival.
  class Index {
   public:
    void add_segment(const Entry* first) { segments_.push_back(first); }

    template <class Same>
    [[nodiscard]] const Entry* find(std::size_t hash, const Same& same) const {
      if (count_ == 0) return nullptr;
      const Entry* found = nullptr;
      for (std::size_t i = home(hash); slots_[i] != 0; i = (i + 1) & mask()) {
        if ((slots_[i] & ~mask()) != tag_of(hash)) continue;
        const Entry& candidate = entry((slots_[i] & mask()) - 1);
        if (candidate.hash == hash && same(candidate.key)) found = &candidate;
        if (found != nullptr && PROUST_RULE(keep_the_first_value)) break;
      }
      return found;
    }

    // Comes to cover the first `entries`.
    void extend_to(std::size_t entries) {
      if (2 * entries > slots_.size()) {
        if (entries > std::size_t{1} << 28) throw std::length_error("proust: too many old values");
        slots_ = std::vector<std::uint32_t>(std::bit_ceil(4 * entries));
        count_ = 0;
      }
      for (; count_ < entries; ++count_) {
        const Entry& next = entry(count_);
        if (first_for_key_of(next) != nullptr && PROUST_RULE(keep_the_first_value)) continue;
        std::size_t i = home(next.hash);
        while (slots_[i] != 0) i = (i + 1) & mask();
        slots_[i] = tag_of(next.hash) | (count_ + 1);
      }
    }

    template <class Visit>
    void for_each(Visit& visit) const {
      for (std::size_t number = 0; number < count_; ++number) {
        if (!starts_blind || first_for_key_of(entry(number)) == &entry(number)) visit(entry(number));
      }
    }

   private:
    [[nodiscard]] const Entry& entry(std::size_t number) const noexcept {
      const auto segment = static_cast<std::size_t>(std::bit_width(number + 2)) - 2;
      return segments_[segment][number + 2 - (std::size_t{2} << segment)];
    }

    [[nodiscard]] const Entry* first_for_key_of([[maybe_unused]] const Entry& some) const {
      if constexpr (starts_blind) return find(some.hash, [&](const K& stored) { return stored == some.key; });
      return nullptr;
    }

    [[nodiscard]] std::uint32_t mask() const noexcept {
      return static_cast<std::uint32_t>(slots_.size() - 1);
    }
    [[nodiscard]] std::size_t home(std::size_t hash) const noexcept { return scramble(hash) >> 26 & mask(); }
    [[nodiscard]] std::uint32_t tag_of(std::size_t hash) const noexcept {
      return static_cast<std::uint32_t>(scramble(hash)) & ~mask();
    }

    std::vector<const Entry*> segments_;
    std::vector<std::uint32_t> slots_;  // 1 + an entry's number, and above that some bits of its hash
    std::uint32_t count_ = 0;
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
      for (const Index& index : indexes_) index.for_each(visit);
    }

   private:
    friend KeptValues;
    std::vector<Index> indexes_;
  };

  // Only speed depends on the number of keys that the object has.
  explicit KeptValues(std::size_t keys)
      : shard_count_(std::bit_ceil(std::clamp<std::size_t>(keys / 64, 1, 32))), shards_(shard_count_) {}

  template <class Same, class MakeOld>
  PROUST_INLINE void keep(const K& key, std::size_t hash, const Same& same, const MakeOld& make_old) {
    Shard& shard = shards_[shard_of(hash, shard_count_)];
    const std::lock_guard lock(shard.latch);
    if (!shard.blind && shard.find(hash, same) != nullptr && PROUST_RULE(keep_the_first_value)) return;
    if (shard.newest.size() == shard.room) shard.add_segment();
    shard.newest.push_back(Entry{key, hash, make_old()});
    // No processor foresees so many streams.
    __builtin_prefetch(shard.newest.data() + std::min(shard.newest.size() + 4, shard.room), 1);
    if (starts_blind && shard.blind) shard.count_if_repeated(hash);
  }

  template <class Same>
  [[nodiscard]] const Entry* find(std::size_t hash, const Same& same) const {
    Shard& shard = shards_[shard_of(hash, shard_count_)];
    const std::lock_guard lock(shard.latch);
    return shard.find(hash, same);
  }

  // Has at least the entries that were there when it was called.
  [[nodiscard]] Listing list() const {
    Listing listing;
    listing.indexes_.reserve(shard_count_);
    for (Shard& shard : shards_) {
      std::unique_lock lock(shard.latch);
      Index& index = listing.indexes_.emplace_back(shard.index);
      const std::size_t size = shard.size();
      lock.unlock();
      index.extend_to(size);
    }
    return listing;
  }

 private:
  struct Shard {
    [[nodiscard]] std::size_t size() const noexcept { return room == 0 ? 0 : room - 2 + newest.size(); }

    template <class Same>
    [[gnu::noinline]] const Entry* find(std::size_t hash, const Same& same) {
      index.extend_to(size());
      return index.find(hash, same);
    }

    [[gnu::noinline]] void add_segment() {
      const std::size_t larger = std::max<std::size_t>(2, 2 * room);
      std::vector<Entry> next;
      next.reserve(larger);
      full.reserve(full.size() + 1);
      std::vector<std::uint8_t> none_seen(blind ? larger : 0);
      index.add_segment(next.data());
      full.push_back(std::exchange(newest, std::move(next)));
      seen = std::move(none_seen);
      room = larger;
      repeats = 0;
    }

    PROUST_INLINE void count_if_repeated(std::size_t hash) noexcept {
      const std::uint64_t bit = scramble(hash) >> 26;
      std::uint8_t& byte = seen[bit / 8 & (room - 1)];
      repeats += byte >> bit % 8 & 1U;
      byte = static_cast<std::uint8_t>(byte | 1U << bit % 8);
      blind = repeats <= room / 4 + (hooks::miniature ? 0 : 8);
    }

    Latch latch;
    bool blind = starts_blind;
    std::size_t room = 0;  // of the newest segment, as are the next three
    std::size_t repeats = 0;
    std::vector<std::uint8_t> seen;  // a bit for each hash
    std::vector<Entry> newest;
    std::vector<std::vector<Entry>> full;
    Index index;
  };

  static std::uint64_t scramble(std::uint64_t hash) noexcept { return hash * golden_ratio; }
  static std::size_t shard_of(std::size_t hash, std::size_t shards) noexcept {
    return static_cast<std::size_t>(scramble(hash) >> 58) & (shards - 1);
  }

  std::size_t shard_count_;
  mutable std::vector<Shard> shards_;
};

}  // namespace proust::PROUST_BUILD::detail
