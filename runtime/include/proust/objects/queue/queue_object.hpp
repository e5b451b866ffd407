#pragma once

#include <atomic>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/keyed.hpp"
#include "proust/objects/element_traits.hpp"
#include "proust/objects/queue/pending_calls.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::detail {

// An element as a table sees it. A table is evaluated after the look, when the least element may be gone, so
// the look works out all that it can ask: the hashes, and the order of that element and the call's argument.
struct RankedElement {
  bool operator==(const RankedElement& other) const noexcept { return rank == other.rank; }
  auto operator<=>(const RankedElement& other) const noexcept { return rank <=> other.rank; }

  int rank = 0;  // the argument has 0
  std::size_t hash = 0;
};

struct RankedHasher {
  [[nodiscard]] static std::size_t hash(const RankedElement& element) noexcept { return element.hash; }
};

// A transactional queue over a LatchedHeap or a CopyOnWriteHeap. Calls are O(log n) unless noted.
template <class T, class Compare, class Table, class Locking, class Updates, class Hash, class Heap>
class QueueObject {
 public:
  explicit QueueObject(Compare compare = Compare(), Hash hash = Hash())
      : object_(std::move(compare)), hash_(std::move(hash)) {}

  void insert(Txn& tx, T value) {
    const Item item = Item::make(std::move(value), next_ticket_++);
    object_.template post<"insert">(tx, look<"insert">(tx, {&item->value, item->ticket}), RankedHasher{},
                                    Edit{item, true, &running(tx)}, ranked(tx, item->value));
  }

  [[nodiscard]] std::optional<T> min(Txn& tx) const {
    borrow(tx);
    const Seen seen = object_.template read<"min">(tx, look<"min">(tx));
    return seen.first ? std::optional<T>(std::in_place, seen.first->value) : std::nullopt;
  }

  std::optional<T> remove_min(Txn& tx) {
    borrow(tx);
    std::optional<T> removed;
    // Copied before the edit is made, so that a copy that throws loses no element.
    const auto edit = [&](const Seen& seen) {
      if (seen.first) removed.emplace(seen.first->value);
      return Edit{seen.first, false, &running(tx), lends ? &lender_ : nullptr};
    };
    object_.template update<"removeMin">(tx, look<"removeMin">(tx), edit);
    return removed;
  }

  // Whether an equivalent element is there. O(n).
  [[nodiscard]] bool contains(Txn& tx, const T& value) const {
    // This stands for the model's `contains` of every ticket, and a table can tell only three of those apart.
    const RankedElement argument = ranked(tx, value);
    const auto ask = [&](std::uint64_t ticket) {
      return object_.template read<"contains">(tx, look<"contains">(tx, {&value, ticket}), argument).found;
    };
    if constexpr (method_info<Table, "contains">.reads_state) {
      ask(any_ticket + 1);
      ask(std::numeric_limits<std::uint64_t>::max());
    }
    const bool found = ask(any_ticket);
    // The answer depends on the other two footprints as well.
    if constexpr (method_info<Table, "contains">.reads_state) running(tx).claims.validate();
    return found;
  }

  [[nodiscard]] std::size_t size(Txn& tx) const {
    return object_.template read<"size">(tx, look<"size">(tx)).size;
  }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 private:
  using Item = QueueItemPtr<T>;
  using Edit = QueueEdit<T>;

  static constexpr bool latched = std::is_same_v<Heap, LatchedHeap<T, Compare>>;
  // An integer under an order of the program's own is often an index.
  static constexpr bool lends =
      latched && (!self_contained<T> || (std::is_integral_v<T> && !NaturalOrder<Compare, T>));

  // This one is equal to every ticket, and the next is below all real ones.
  static constexpr std::uint64_t any_ticket = 0;
  static constexpr std::uint64_t first_ticket = 2;

  struct Argument {
    const T* value = nullptr;
    std::uint64_t ticket = any_ticket;
  };

  struct Seen : RankedHasher {
    [[nodiscard]] bool empty() const noexcept { return !first; }
    [[nodiscard]] RankedElement least() const noexcept { return ranked_first; }

    Item first;
    std::size_t size;
    bool found;
    RankedElement ranked_first{.rank = -1};  // that of an empty queue is below all others
  };

  template <MethodName name>
  auto look(Txn& tx, Argument argument = {}) const {
    return shielded<lends>(tx, [this, argument](const auto& heap) {
      return heap.inspect([&](Item first, std::size_t size, const auto& holds) {
        const bool searches = argument.value != nullptr && argument.ticket == any_ticket;
        Seen seen{{}, std::move(first), size, searches && holds(*argument.value)};
        if (method_info<Table, name>.reads_state && seen.first)
          seen.ranked_first = {rank(*seen.first, argument), spread(hash_(seen.first->value))};
        return seen;
      });
    });
  }

  [[nodiscard]] int rank(const QueueItem<T>& item, Argument argument) const {
    if (argument.value == nullptr) return 0;
    const auto& order = object_.base().order();
    if (argument.ticket != any_ticket)
      return order.before(*argument.value, argument.ticket, item.value, item.ticket) ? 1 : -1;
    if (order.compare(*argument.value, item.value)) return 1;
    return order.compare(item.value, *argument.value) ? -1 : 0;
  }

  RankedElement ranked(Txn& tx, const T& argument) const {
    return {0, shielded<lends>(tx, [&] { return spread(hash_(argument)); })()};
  }

  // A pessimistic call needs no loan: its locations keep the element in the queue.
  void borrow([[maybe_unused]] Txn& tx) const {
    if constexpr (lends && std::is_same_v<Locking, Optimistic>) lender_.lend_to(running(tx));
  }

  Object<Table, Heap, Locking, Updates, std::conditional_t<latched, PendingCalls<T, Compare>, void>> object_;
  [[no_unique_address]] Hash hash_;
  alignas(cache_line) std::atomic<std::uint64_t> next_ticket_{first_ticket};
  mutable Lender lender_;
};

}  // namespace proust::PROUST_BUILD::detail
