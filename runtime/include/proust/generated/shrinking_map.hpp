#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <new>
#include <utility>

#include "proust/containers/hash_map.hpp"
#include "proust/core/per_lane.hpp"
#include "proust/generated/values.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::generated {

// A HashMap keeps its stripes for readers that take no latch. This one moves to a new map once it has lost
// most of its entries. For that, each use holds a latch that is its thread's own, so no cache line is shared.
template <class K, class V>
class ShrinkingMap {
 public:
  template <class Found>
  PROUST_INLINE void find(const K& key, std::size_t hash, Found found) const {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    map_->find(key, hash, found);
  }

  template <class Key, class Found>
  void find_compatible(const Key& key, std::size_t hash, Found found) const {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    map_->find_compatible(key, hash, found);
  }

  void put(const K& key, std::size_t hash, V&& value) {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    map_->put(key, hash, std::move(value));
  }

  void erase(const K& key, std::size_t hash) {
    bool erased = false;
    {
      const std::lock_guard<detail::Latch> lock(users_.mine());
      erased = map_->erase(key, hash);
    }
    // The size is on every thread's line, so only one key in 64 asks for it.
    if (erased && hash * detail::golden_ratio >> 58 == 0) review();
  }

  [[nodiscard]] std::size_t size() const noexcept {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    return map_->size();
  }

  template <class Visit>
  void for_each(Visit visit) const {
    const std::lock_guard<detail::Latch> lock(users_.mine());
    map_->for_each(visit);
  }

 private:
  using Map = HashMap<K, V, Hash>;

  [[gnu::noinline]] void review() noexcept {
    const std::size_t now = size();
    const std::size_t largest = largest_.load(std::memory_order_relaxed);
    if (now > largest) largest_.store(now, std::memory_order_relaxed);
    if (largest < detail::hooks::threshold(2048) || now > largest / 8) return;
    std::unique_ptr<Map> other;  // The old one is destroyed after the latches are released.
    for (detail::Latch& user : users_) user.lock();
    try {
      other = std::make_unique<Map>();
      map_->for_each(
          [&other](const K& key, const V& value) { other->put(key, spread(Hash()(key)), V(value)); });
      map_.swap(other);
      largest_.store(now, std::memory_order_relaxed);
    } catch (const std::bad_alloc&) {  // a later review tries again
    }
    for (detail::Latch& user : users_) user.unlock();
  }

  detail::PerLane<detail::Latch> users_;
  std::unique_ptr<Map> map_ = std::make_unique<Map>();
  std::atomic<std::size_t> largest_{0};
};

}  // namespace proust::PROUST_BUILD::generated
