// A slice of an array is its entries that agree in some parts of their key, such as a row or a column.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "proust/generated/values.hpp"

namespace proust::PROUST_BUILD::generated {

// Bit i stands for part i of a key. With no bit, the slice is the whole array.
using Mask = std::uint64_t;

// Names the slice that holds `key`: the parts outside the mask are zero.
template <class Key>
Key slice_of(Mask mask, const Key& key) {
  return mask == 0 ? Key{} : key;
}

template <class... Parts>
std::tuple<Parts...> slice_of(Mask mask, const std::tuple<Parts...>& key) {
  return [&]<std::size_t... i>(std::index_sequence<i...>) {
    return std::tuple<Parts...>{((mask >> i & 1U) != 0 ? std::get<i>(key) : Parts{})...};
  }(std::index_sequence_for<Parts...>());
}

// The keys in each slice of one kind, for one thread at a time.
template <class Key>
class SliceIndex {
 public:
  void add(const Key& slice, const Key& key) { slices_[slice].insert(key); }

  void remove(const Key& slice, const Key& key) {
    const auto found = slices_.find(slice);
    if (found == slices_.end()) return;
    found->second.erase(key);
    if (found->second.empty()) slices_.erase(found);
  }

  [[nodiscard]] std::vector<Key> keys(const Key& slice) const {
    const auto found = slices_.find(slice);
    if (found == slices_.end()) return {};
    return {found->second.begin(), found->second.end()};
  }

 private:
  std::unordered_map<Key, std::unordered_set<Key, Hash>, Hash> slices_;
};

// An array's indexes, one for each mask that its methods go through. They may list a key that has no entry,
// so a key is added before its entry and removed after it, and running out of memory does no harm.
template <class Key, class Index, Mask... indexed>
class Slices {
 public:
  static constexpr std::array<Mask, sizeof...(indexed)> masks{indexed...};

  void add([[maybe_unused]] const Key& key) { (index_of(indexed).add(slice_of(indexed, key), key), ...); }
  void remove([[maybe_unused]] const Key& key) {
    (index_of(indexed).remove(slice_of(indexed, key), key), ...);
  }

  // Null if slices of this kind must be picked out of the whole array.
  [[nodiscard]] const Index* find(Mask mask) const noexcept {
    return position(mask) == masks.size() ? nullptr : &indexes_[position(mask)];
  }

  // `for_each_key(visit)` goes through the whole array.
  template <class ForEachKey>
  [[nodiscard]] std::vector<Key> keys(Mask mask, const Key& slice, ForEachKey for_each_key) const {
    if (const Index* index = find(mask)) return index->keys(slice);
    std::vector<Key> found;
    for_each_key([&](const Key& key) {
      if (slice_of(mask, key) == slice) found.push_back(key);
    });
    return found;
  }

 private:
  static constexpr std::size_t position([[maybe_unused]] Mask mask) noexcept {
    std::size_t at = 0;
    std::ignore = ((mask == indexed || (++at, false)) || ...);
    return at;
  }

  Index& index_of(Mask mask) noexcept { return indexes_[position(mask)]; }

  std::array<Index, sizeof...(indexed)> indexes_{};
};

}  // namespace proust::PROUST_BUILD::generated
