#pragma once

#include <atomic>
#include <utility>

#include "proust/containers/cell.hpp"
#include "proust/containers/keyed.hpp"

namespace proust::PROUST_BUILD::detail {

// An entry of a HashMap that does not fit in a stripe, and those after it whose keys have the very same hash.
// So a lookup touches no entry but those of its hash, which is the zone of its Reading.
template <class K, class V>
struct Chain {
  using Value = Cell<V, 256>;

  Chain(const K& its_key, Chain* rest) : next(rest), key(its_key) {}
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  ~Chain() { value.load().destroy(); }

  [[nodiscard]] Chain* rest() const noexcept { return next.load(std::memory_order_acquire); }

  template <class Key, class Equal>
  PROUST_INLINE static Chain* find(Chain* entry, const Key& wanted, const Equal& equal) {
    while (entry != nullptr && !equal_keys(equal, entry->key, wanted)) entry = entry->rest();
    return entry;
  }

  // For an entry further on. It keeps its own link, for a reader that is there.
  void unlink(const Chain& entry) noexcept {
    Chain* before = this;
    while (before->rest() != &entry) before = before->rest();
    before->next.store(entry.rest(), std::memory_order_release);
  }

  std::atomic<Chain*> next;
  const K key;
  Value value;
};

}  // namespace proust::PROUST_BUILD::detail
