#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/copy_on_write_heap.hpp"
#include "proust/core/atomically.hpp"
#include "proust/objects/options.hpp"
#include "proust/objects/priority_queue/heap_object.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/objects/visitors.hpp"
#include "proust/tables/pqueue_16.hpp"

namespace proust::PROUST_BUILD {

// A hash that is sure to agree with the comparator's equivalence: std::hash where equivalent means equal, and
// otherwise a constant, which only makes `contains` conflict with more updates.
template <class T, class Compare>
struct EquivalenceHash {
  std::size_t operator()([[maybe_unused]] const T& value) const noexcept {
    if constexpr (detail::NaturalOrder<Compare, T> &&
                  (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>)) {
      return std::hash<T>()(value);
    } else {
      return 0;
    }
  }
};

namespace detail {

// The members of PriorityQueue and CopyOnWriteQueue. A call costs O(log n) unless its comment says otherwise.
template <class T, class Compare, class Table, class Locking, class Updates, class Hash,
          template <class, class> class Heap>
class MinQueue {
 public:
  explicit MinQueue(Compare compare = Compare(), Hash hash = Hash())
      : calls_(std::move(compare), std::move(hash)) {}

  MinQueue(std::initializer_list<T> elements, Compare compare = Compare(), Hash hash = Hash())
      : MinQueue(elements.begin(), elements.end(), std::move(compare), std::move(hash)) {}

  template <RangeOf<T> Range>
    requires(!std::convertible_to<Range, Compare>)
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint admits only ranges
  explicit MinQueue(Range&& elements, Compare compare = Compare(), Hash hash = Hash())
      : MinQueue(std::ranges::begin(elements), std::ranges::end(elements), std::move(compare),
                 std::move(hash)) {}

  template <std::input_iterator First, std::sentinel_for<First> Last>
  MinQueue(First first, Last last, Compare compare = Compare(), Hash hash = Hash())
      : MinQueue(std::move(compare), std::move(hash)) {
    if constexpr (serves<Use::find>()) {
      for (; first != last; ++first) calls_.load(*first);
    }
  }

  // To keep equivalent elements in order, it waits for the next tick of steady_clock, except for integers
  // under std::less or std::greater. Undoing an eager insert is O(n) at worst, if another transaction has
  // changed the queue since.
  void insert(Txn& tx, T value) {
    if constexpr (serves<Use::find>()) calls_.insert(tx, std::move(value));
  }

  // A copy of the least element, or nothing if there is none. O(1), or O(log n) after a remove_min.
  [[nodiscard]] std::optional<T> min(Txn& tx) const {
    if constexpr (serves<Use::copy_value>()) return calls_.min(tx);
    return {};
  }

  // Like min, and removes the element.
  std::optional<T> remove_min(Txn& tx) {
    if constexpr (serves<Use::copy_value>()) return calls_.remove_min(tx);
    return {};
  }

  // Removes all elements and returns them, the least first. If that throws, they are all still there.
  std::vector<T> drain(Txn& txn) {
    return atomically(txn, [this](Txn& tx) {
      std::vector<T> all;
      while (std::optional<T> least = remove_min(tx)) all.push_back(std::move(*least));
      return all;
    });
  }

  // Calls visit(element) on a copy of all elements, the least first, until it returns false. Wherever it
  // stops, it costs O(n log n) and conflicts with every update.
  template <std::invocable<const T&> Visit>
  void for_each_while(Txn& tx, Visit&& visit) const {
    if constexpr (serves<Use::copy_value>()) {
      for (const T& element : calls_.copy_all(tx)) {
        if (!goes_on(visit, element)) return;
      }
    }
  }

  // The same, whatever the visitor returns.
  template <std::invocable<const T&> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    for_each_while(tx, [&](const T& element) { return static_cast<void>(visit(element)), true; });
  }

  // Whether an equivalent element is there. O(n).
  [[nodiscard]] bool contains(Txn& tx, const T& value) const {
    if constexpr (serves<Use::find>()) return calls_.contains(tx, value);
    return false;
  }

  // These two are O(1). A transaction goes on for as long as their answers stay the same.
  [[nodiscard]] std::size_t size(Txn& tx) const {
    if constexpr (serves<Use::find>()) return calls_.size(tx);
    return 0;
  }
  [[nodiscard]] bool empty(Txn& tx) const {
    if constexpr (serves<Use::find>()) return calls_.empty(tx);
    return true;
  }

  // The table's locations that have caused aborts, with their counts.
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const { return calls_.aborts_by_location(); }

  // Whether a rollback has failed, after which every call throws Poisoned.
  [[nodiscard]] bool poisoned() const noexcept { return calls_.poisoned(); }

 private:
  // If the types cannot serve, this is the one error, and the member leaves its work out.
  template <Use use>
  static consteval bool serves() {
    constexpr bool compares_removed =
        std::is_same_v<Heap<T, Compare>, CopyOnWriteHeap<T, Compare>> && !self_contained<T>;
    constexpr Flaw flaw = compares_removed ? Flaw::borrowed_in_snapshot : queue_flaw<T, Compare, Hash, use>();
    if constexpr (flaw != Flaw::none) static_cast<void>(&reject<flaw>);
    return flaw == Flaw::none;
  }

  HeapObject<T, Compare, Table, Locking, Updates, Hash, Heap<T, Compare>> calls_;
};

template <class T, class Options, template <class, class> class Heap,
          class Compare = typename Options::template Chosen<Option::relation, std::less<T>>>
using MinQueueWith =
    MinQueue<T, Compare, typename Options::template Chosen<Option::table, tables::pqueue_16>,
             typename Options::Locking, typename Options::Updates,
             typename Options::template Chosen<Option::hash, EquivalenceHash<T, Compare>>, Heap>;

template <class T, class Compare, class Table, class Locking, class Updates, class Hash>
using PlainMinQueue = MinQueueWith<
    T,
    Options<T, Parameter<Option::relation, Compare, std::less<T>>,
            Parameter<Option::table, Table, tables::pqueue_16>,
            Parameter<Option::locking, Locking, Optimistic>, Parameter<Option::updates, Updates, Lazy>,
            Parameter<Option::hash, Hash, EquivalenceHash<T, Compare>>>,
    PlainHeap>;

template <class T, class Compare, class Table, class Locking, class Hash>
using PersistentMinQueue = MinQueueWith<T,
                                        Options<T, Parameter<Option::relation, Compare, std::less<T>>,
                                                Parameter<Option::table, Table, tables::pqueue_16>,
                                                Parameter<Option::locking, Locking, Optimistic>,
                                                Parameter<Option::hash, Hash, EquivalenceHash<T, Compare>>>,
                                        CopyOnWriteHeap>;

}  // namespace detail

// A transactional min-queue, with the members above: the least element under Compare comes first, and
// equivalent elements come in the order of their insert calls, which need not be that of the commits. Hash
// must give equivalent elements equal hashes, or contains is not isolated. The options may come in any order.
// An element wakes about one of the transactions that found the queue empty and called retry.
//
// After a conflict, the body runs again only if an answer has changed. Elements are compared by identity for
// that, so T needs no ==. If they are not self_contained, or are integers under an order of your own, every
// conflict aborts an attempt that has called contains or rolled back an insert. Only a failed allocation can
// poison the queue.
template <class T, class Compare = std::less<T>, class Table = tables::pqueue_16, class Locking = Optimistic,
          class Updates = Lazy, class Hash = EquivalenceHash<T, Compare>>
class PriorityQueue : public detail::PlainMinQueue<T, Compare, Table, Locking, Updates, Hash> {
  using Base = detail::PlainMinQueue<T, Compare, Table, Locking, Updates, Hash>;

 public:
  PriorityQueue() = default;
  using Base::Base;
};

// The paper's lazy queue, whose pending calls go to a constant-time snapshot of a persistent heap. It
// allocates at each level of the heap. Its elements must be self_contained, because its snapshots compare
// them after their removal.
template <class T, class Compare = std::less<T>, class Table = tables::pqueue_16, class Locking = Optimistic,
          class Hash = EquivalenceHash<T, Compare>>
class CopyOnWriteQueue : public detail::PersistentMinQueue<T, Compare, Table, Locking, Hash> {
  using Base = detail::PersistentMinQueue<T, Compare, Table, Locking, Hash>;

 public:
  CopyOnWriteQueue() = default;
  using Base::Base;
};

}  // namespace proust::PROUST_BUILD
