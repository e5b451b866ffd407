#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/keyed.hpp"
#include "proust/objects/bell.hpp"
#include "proust/objects/element_traits.hpp"
#include "proust/objects/priority_queue/past.hpp"
#include "proust/objects/priority_queue/pending_calls.hpp"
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

template <class T, class Compare>
using PlainHeap =
    LatchedHeap<T, Compare,
                std::conditional_t<std::is_integral_v<T> && NaturalOrder<Compare, T>, NoTicket, Ticket>>;

// The calls of the model `pqueue` on a PlainHeap or a CopyOnWriteHeap.
template <class T, class Compare, class Table, class Locking, class Updates, class Hash, class Heap>
class HeapObject {
 public:
  explicit HeapObject(Compare compare = Compare(), Hash hash = Hash())
      : object_(std::move(compare)), hash_(std::move(hash)) {}

  void load(T value) {
    auto slot = Heap::make_slot(std::move(value), system_author);
    object_.load(Insertion<Heap>(slot));
  }

  void insert(Txn& txn, T value) {
    const CurrentAttempt attempt(txn);
    auto& slot = attempt.arena().emplace([&] { return Heap::make_slot(std::move(value), attempt.thread()); });
    attempt.waiting().ring_on_commit(no_longer_empty_);
    object_.call(txn, [this, &slot](Txn& t) {
      const Item& item = Heap::Order::item_of(slot);
      object_.template post<"insert">(t, look<"insert">(t, {&item.value(), &item.ticket()}), RankedHasher{},
                                      Insertion<Heap>(slot), ranked(t, item.value()));
    });
    if constexpr (lends) attempt.note_borrowed_argument();
  }

  [[nodiscard]] std::optional<T> min(Txn& txn) const {
    if (has_past(txn)) [[unlikely]]
      return ask_past<std::optional<T>>(txn, [](const auto& past) { return past.least(); });
    std::optional<T> least;
    object_.call(txn, [this, &least](Txn& tx) {
      borrow(tx);
      return object_.template read<"min">(tx, look<"min">(tx, {}, unless_repeating(tx, least))).identity;
    });
    if (!least) object_.found(txn, no_longer_empty_);
    return least;
  }

  // The look copies the element, before the edit is made, so a copy that throws loses nothing.
  std::optional<T> remove_min(Txn& txn) {
    std::optional<T> least;
    const auto remove = [this, &least](Txn& tx) {
      borrow(tx, /*takes=*/true);
      const auto edit = [&](const Seen& seen) PROUST_INLINE {
        using enum EditKind;
        const auto kind = seen.empty() ? nothing : seen.pending ? remove_pending : remove_shared;
        return Removal<Heap>(kind, CurrentAttempt(tx), lends ? &lenders_ : nullptr);
      };
      return object_.template update<"removeMin">(tx, look<"removeMin">(tx, {}, unless_repeating(tx, least)),
                                                  edit);
    };
    const std::size_t before = object_.call(txn, remove, [](const Seen& seen) { return seen.identity; }).size;
    if (before == 0) object_.found(txn, no_longer_empty_);
    if (before == 1) CurrentAttempt(txn).waiting().restored(no_longer_empty_);
    return least;
  }

  // The least first. Every change to the queue changes its size, so the footprint of `size` covers them all.
  [[nodiscard]] std::vector<T> copy_all(Txn& tx) const {
    if (has_past(tx)) [[unlikely]] {
      return ask_past<std::vector<T>>(
          tx, [&](const auto& past) { return past.elements(*CurrentAttempt(tx).moment()); });
    }
    borrow(tx);
    std::vector<T> all;
    const auto copy = [&](const auto& list) {
      std::vector<const Item*> items;
      list(items);
      std::sort(items.begin(), items.end(), std::cref(object_.base().order()));
      all.clear();
      for (const Item* item : items) all.push_back(item->value());
    };
    object_.template read<"size">(tx, look<"size">(tx, {}, nullptr, copy));
    return all;
  }

  [[nodiscard]] bool contains(Txn& txn, const T& value) const {
    if (has_past(txn)) [[unlikely]] {
      return ask_past<bool>(
          txn, [&](const auto& past) { return past.contains(*CurrentAttempt(txn).moment(), value); });
    }
    if constexpr (lends) {
      return search(txn, value);  // what the argument points at need only last for the call
    } else {
      return object_.call(txn, [this, value](Txn& tx) { return search(tx, value); });
    }
  }

  [[nodiscard]] std::size_t size(Txn& txn) const {
    if (has_past(txn)) [[unlikely]]
      return ask_past<std::size_t>(txn, [](const auto& past) { return past.size(); });
    const std::size_t count = object_.call(
        txn, [this](Txn& tx) { return object_.template read<"size">(tx, look<"size">(tx)).size; });
    if (count == 0) object_.found(txn, no_longer_empty_);
    return count;
  }

  // The model's `min`, of whose result the body learns only whether there is one.
  [[nodiscard]] bool empty(Txn& txn) const {
    if (has_past(txn)) [[unlikely]]
      return size(txn) == 0;
    const bool none = object_.call(txn, [this](Txn& tx) {
      borrow(tx);
      return object_.template read<"min">(tx, look<"min">(tx)).empty();
    });
    if (none) object_.found(txn, no_longer_empty_);
    return none;
  }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 private:
  using Item = typename Heap::Item;
  using Arrival = typename Heap::Arrival;

  static constexpr bool ticketed = std::is_same_v<Arrival, Ticket>;
  static constexpr bool latched = std::is_same_v<Heap, PlainHeap<T, Compare>>;
  // An integer under an order of the program's own is often an index.
  static constexpr bool lends =
      latched && (!self_contained<T> || (std::is_integral_v<T> && !NaturalOrder<Compare, T>));

  struct Argument {
    const T* value = nullptr;
    const Arrival* ticket = nullptr;  // none stands for every ticket
  };

  struct RankedArgument : RankedElement, SelfDescribing {
    void describe(CallNote& call) const { detail::add_key(call, *value, NaturalOrder<Compare, T>); }

    const T* value;
  };

  // Which element is the least. Repeats compare this, so the element needs no ==.
  struct Identity {
    bool operator==(const Identity&) const = default;

    std::conditional_t<ticketed, Ticket, T> element{};
    bool exists = false;
  };

  struct Seen : RankedHasher {
    [[nodiscard]] bool empty() const noexcept { return !identity.exists; }
    [[nodiscard]] RankedElement least() const noexcept { return ranked_least; }

    Identity identity;
    std::size_t size;
    bool pending;
    bool found;
    RankedElement ranked_least{.rank = -1};  // that of an empty queue is below all others
  };

  template <MethodName name, class UseList = std::nullptr_t>
  auto look(Txn& tx, Argument argument = {}, std::optional<T>* copy = nullptr, UseList use_list = {}) const {
    return shielded<lends>(tx, [=, this](const auto& heap) PROUST_INLINE {
      return heap.inspect([&](HeapTop<Item> top, const auto& holds,
                              [[maybe_unused]] const auto& list) PROUST_INLINE {
        if constexpr (!std::is_null_pointer_v<UseList>) use_list(list);
        const bool found = name.view() == "contains" && argument.ticket == nullptr && holds(*argument.value);
        Seen seen{{}, {}, top.size, top.pending, found};
        if (copy != nullptr) copy->reset();
        if (top.least == nullptr) return seen;
        if constexpr (copyable<T>) {  // otherwise only calls that return no element compile
          if (copy != nullptr) copy->emplace(top.least->value());
        }
        if constexpr (ticketed) {
          seen.identity = {top.least->ticket(), true};
        } else {
          seen.identity = {top.least->value(), true};
        }
        if (method_info<Table, name>.reads_state)
          seen.ranked_least = {rank(*top.least, argument), spread(hash_(top.least->value()))};
        return seen;
      });
    });
  }

  // This stands for the model's `contains` of every ticket, and a table can tell only three of those apart.
  bool search(Txn& tx, const T& value) const {
    constexpr bool thrice = ticketed && method_info<Table, "contains">.reads_state;
    const RankedArgument argument = ranked(tx, value);
    const auto ask = [&](const Arrival* ticket) {
      return object_.template read<"contains">(tx, look<"contains">(tx, {&value, ticket}), argument).found;
    };
    if constexpr (thrice) {
      for (const Ticket& extreme : {Ticket{}, Ticket{std::numeric_limits<std::int64_t>::max()}})
        ask(&extreme);
    }
    const bool found = ask(nullptr);
    // The answer depends on the other two footprints as well.
    if constexpr (thrice) CurrentAttempt(tx).validate();
    return found;
  }

  [[nodiscard]] int rank(const Item& item, Argument argument) const {
    if (argument.value == nullptr) return 0;
    const auto& order = object_.base().order();
    if (ticketed && argument.ticket != nullptr)
      return order.before(*argument.value, *argument.ticket, item.value(), item.ticket()) ? 1 : -1;
    if (order.compare(*argument.value, item.value())) return 1;
    return order.compare(item.value(), *argument.value) ? -1 : 0;
  }

  RankedArgument ranked(Txn& tx, const T& argument) const {
    return {
        {0, shielded<lends>(tx, [&] { return spread(hash_(argument)); })()}, {}, std::addressof(argument)};
  }

  // In a snapshot, a heap that can copy itself needs nothing but the usual looks.
  static bool has_past(Txn& tx) noexcept { return latched && CurrentAttempt(tx).is_snapshot(); }

  template <class Result, class Ask>
  Result ask_past([[maybe_unused]] Txn& tx, [[maybe_unused]] Ask ask) const {
    if constexpr (latched) return object_.template with_past<Result>(tx, ask);
    return {};
  }

  // A pessimistic call needs no loan: its locations keep the element in the queue.
  void borrow([[maybe_unused]] Txn& tx, [[maybe_unused]] bool takes = false) const {
    if constexpr (lends && std::is_same_v<Locking, Optimistic>)
      (takes ? lenders_.for_taking() : lenders_.for_looking()).lend_to(tx);
  }

  Object<Table, Heap, Locking, Updates, std::conditional_t<latched, PendingCalls<Heap>, void>, CompareResults>
      object_;
  [[no_unique_address]] Hash hash_;
  ObjectBell no_longer_empty_;
  mutable QueueLenders lenders_;
};

}  // namespace proust::PROUST_BUILD::detail
