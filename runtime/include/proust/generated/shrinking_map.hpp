#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <new>
#include <utility>

#include "proust/containers/hash_map.hpp"
#include "proust/core/per_lane.hpp"
#include "proust/core/reclaimer.hpp"
#include "proust/generated/values.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::generated {

// A HashMap keeps its stripes for readers that take no latch. This one moves to a new map once it has lost
// most of its entries. For that, each change holds a latch that is its thread's own.
template <class K, class V>
class ShrinkingMap {
  using Map = HashMap<K, V, Hash>;

 public:
  ShrinkingMap() = default;
  ShrinkingMap(const ShrinkingMap&) = delete;
  ShrinkingMap& operator=(const ShrinkingMap&) = delete;
  ~ShrinkingMap() { delete map_.load(); }

  // Returns look(map). It may be one that has just been replaced, and so misses the latest changes.
  template <class Look>
  PROUST_INLINE auto read(Look look) const {
    const detail::Reclaimer::Reading reading(reclaimer_);
    return look(std::as_const(*map_.load(std::memory_order_acquire)));
  }

  template <class Key>
    requires requires(Map map, Key key, V value) { map.exchange(key, 0, value); }
  bool exchange(const Key& key, std::size_t hash, V& value) {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    return map_.load()->exchange(key, hash, value);
  }

  void put(const K& key, std::size_t hash, V&& value) {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    map_.load()->put(key, hash, std::move(value));
  }

  void erase(const K& key, std::size_t hash) {
    bool erased = false;
    {
      const std::lock_guard<detail::Latch> lock(users_.mine());
      erased = map_.load()->erase(key, hash);
    }
    // The size is on every thread's line, so only one key in 64 asks for it.
    if (erased && hash * detail::golden_ratio >> 58 == 0) review();
  }

 private:
  [[gnu::noinline]] void review() noexcept {
    const std::size_t now = read([](const Map& map) { return map.size(); });
    const std::size_t largest = largest_.load(std::memory_order_relaxed);
    if (now > largest) largest_.store(now, std::memory_order_relaxed);
    if (largest < detail::hooks::threshold(2048) || now > largest / 8) return;
    const Map* old = nullptr;
    for (detail::Latch& user : users_) user.lock();
    try {
      auto other = std::make_unique<Map>();
      map_.load()->for_each(
          [&other](const K& key, const V& value) { other->put(key, spread(Hash()(key)), V(value)); });
      old = map_.exchange(other.release());
      largest_.store(now, std::memory_order_relaxed);
    } catch (const std::bad_alloc&) {  // a later review tries again
    }
    for (detail::Latch& user : users_) user.unlock();
    if (old != nullptr) reclaimer_.retire(old);
  }

  detail::Reclaimer reclaimer_;
  detail::PerLane<detail::Latch> users_;
  std::atomic<Map*> map_{new Map};
  std::atomic<std::size_t> largest_{0};
};

}  // namespace proust::PROUST_BUILD::generated
