// libcuckoo's cuckoohash_map as the container of a Map or a Set.
#pragma once

// clang-format off
#include "proust/support/requirements.hpp"
// clang-format on

#include <cstddef>
#include <cstdint>
#include <functional>
#include <libcuckoo/cuckoohash_map.hh>
#include <memory>
#include <type_traits>
#include <utility>

#include "proust/adapters/entries.hpp"
#include "proust/containers/element_count.hpp"
#include "proust/containers/keyed.hpp"

namespace proust::PROUST_BUILD {

// A member that throws changes nothing. The constructor's third argument is the initial capacity. Entries are
// copied in place of being moved, and a put throws if too many keys have one hash.
template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>>
class CuckooMap {
 public:
  using key_type = K;
  using mapped_type = V;
  static constexpr bool replaces_entries = true;

  explicit CuckooMap(Hash hash = Hash(), Equal equal = Equal(), std::size_t capacity = 4096)
      : hash_(std::move(hash)), equal_(std::move(equal)), map_(capacity, StoredHash{}, SameKey{&equal_}) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  template <class Found>
  bool find(const K& key, std::size_t hash, Found&& found) const {
    return find_entry(key, hash, [&](const K& /*stored*/, const V& value) { found(value); });
  }

  template <class Found>
  bool find_entry(const K& key, std::size_t hash, Found&& found) const {
    const Probe probe{{key, hash}};
    return map_.find_fn(probe, [&](const Value& value) { found(*probe.compared, value.get()); });
  }

  void put(const K& key, std::size_t hash, V&& value) {
    Cell cell(std::move(value));
    const auto assign = [&](Cell& stored) { stored = std::move(cell); };
    if (map_.upsert(Probe{{key, hash}}, assign, std::move(cell))) size_.add(1);
  }

  void erase(const K& key, std::size_t hash) {
    if (map_.erase(Probe{{key, hash}})) size_.add(-1);
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_.load(); }
  void open_lanes() const { size_.open_lanes(); }
  [[nodiscard]] detail::Location& lend_lane(std::size_t lane) const noexcept { return size_.lend_lane(lane); }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for (const auto& [stored, value] : map_.lock_table()) visit(stored.key, value.get());
  }

 private:
  // libcuckoo grows in one of two ways. If entries move with no exception, it gives up its buckets before it
  // allocates new ones. Otherwise it moves them into a second table, which it drops if anything fails. So
  // these entries claim that a move may throw, and a move is a copy that leaves the first table whole.
  template <class Part>
  struct Copied : Part {
    explicit Copied(Part&& part) : Part(std::move(part)) {}
    explicit Copied(const detail::KeyProbe<K>& probe) : Part(probe) {}
    Copied(const Copied& other) noexcept(false) : Part(other) {}
    Copied& operator=(const Copied&) = delete;
    ~Copied() = default;
  };

  using Cell = detail::ValueCell<V>;
  using Key = Copied<detail::HashedKey<K>>;
  using Value = Copied<Cell>;

  // libcuckoo shows a stored key only to the equality.
  struct Probe : detail::KeyProbe<K> {
    mutable const K* compared = nullptr;
  };

  // libcuckoo takes one bucket from the low bits and the other from all. If those are alike in a few keys, it
  // grows in vain and then throws.
  struct StoredHash {
    std::size_t operator()(const auto& key) const noexcept {
      std::uint64_t word = key.hash * detail::golden_ratio;
      word = (word ^ (word >> 32)) * detail::golden_ratio;
      return static_cast<std::size_t>(word ^ (word >> 32));
    }
  };

  struct SameKey {
    template <class Wanted>
    bool operator()(const Key& stored, const Wanted& wanted) const {
      if constexpr (std::is_same_v<Wanted, Probe>) wanted.compared = std::addressof(stored.key);
      return stored.hash == wanted.hash && (*equal)(stored.key, wanted.key);
    }

    const Equal* equal;
  };

  Hash hash_;
  Equal equal_;
  mutable libcuckoo::cuckoohash_map<Key, Value, StoredHash, SameKey> map_;
  detail::ElementCount size_;  // libcuckoo's own size() reads plain integers that other threads are writing
};

}  // namespace proust::PROUST_BUILD
