#pragma once

#include "proust/containers/hash_trie.hpp"
#include "proust/objects/map.hpp"

namespace proust::PROUST_BUILD {

// A Map whose lazy updates go to a constant-time snapshot of a trie instead of a memo, if its keys are of the
// fastest kinds that map.hpp lists. A call is O(log n). The options come in this order.
template <class K, class V, class Table = tables::map_1025, LockPolicy Locking = Optimistic,
          UpdateStrategy Updates = Lazy>
using TrieMap = Map<K, V, Table, HashTrie<K, V>, Locking, Updates>;

}  // namespace proust::PROUST_BUILD
