#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/bell.hpp"
#include "proust/objects/element_traits.hpp"
#include "proust/objects/queue/past.hpp"
#include "proust/objects/queue/pending_ends.hpp"
#include "proust/support/function_ref.hpp"
#include "proust/tables/fifo_1026.hpp"
#include "proust/wrap/folded_locations.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::detail {

// The default table has a stripe for each of 1,024 positions. Where results are compared, a false conflict
// causes no abort, so a run of positions shares a location and its cache line seldom changes hands.
template <class Table, class Locking, class Updates>
using FifoLocations = std::conditional_t<
    !std::is_same_v<Table, tables::fifo_1026>, Table,
    std::conditional_t<std::is_same_v<Locking, Optimistic> && !std::is_same_v<Updates, Eager>,
                       Folded<Table, 2, hooks::miniature ? 2 : 32, 32>, Folded<Table, 2, 1, 64>>>;

// The calls of the fifo model on a Fifo.
template <class T, class Table, class Locking, class Updates>
class FifoObject {
 public:
  explicit FifoObject(std::size_t capacity) : object_(capacity) {}

  void load(T value) {
    Parcel<T> parcel{{std::move(value), {}}};
    object_.load(Push<T>{&parcel, 1});
  }

  PROUST_INLINE bool try_push(Txn& txn, T&& value) {
    const CurrentAttempt attempt(txn);
    auto& parcel = attempt.arena().emplace([&] { return Parcel<T>{{std::move(value), {}}}; });
    attempt.waiting().ring_on_commit(no_longer_empty_);
    const auto push = [this, &parcel](Txn& t) {
      const bool exact =
          !content_with<"push", BackObservers, Opaque> || CurrentAttempt(t).waiting().has_turn();
      const auto look = [&](const auto& view) PROUST_INLINE { return Seen{view.back(exact), capacity()}; };
      const auto edit = [&](const Seen& seen) PROUST_INLINE {
        return Push<T>{&parcel, seen.full() ? 0U : 1U, seen.tail(), CurrentAttempt(t).scope()};
      };
      return object_.template update<"push">(t, look, edit, Opaque{}).room();
    };
    const std::size_t room = object_.call(txn, push, [](std::size_t places) { return places == 0; });
    if (room == 0) object_.found(txn, no_longer_full_);
    if (room == 1) attempt.waiting().restored(no_longer_full_);
    return room != 0;
  }

  // The look copies the element, before the edit is made, so a copy that throws loses nothing.
  PROUST_INLINE std::optional<T> try_pop(Txn& txn) {
    const CurrentAttempt attempt(txn);
    if (capacity() != 0) attempt.waiting().ring_on_commit(no_longer_full_);
    Lender* const new_loan = lends ? borrow(txn, lenders_.for_taking()) : nullptr;
    std::optional<T> first;
    const auto pop = [this, &first](Txn& t) {
      const auto edit = [&](const Seen& seen) PROUST_INLINE {
        return Pop<T>{!seen.vacant(), seen.head(), lends ? &lenders_ : nullptr, CurrentAttempt(t)};
      };
      auto seen =
          object_.template update<"pop">(t, look_at_front<"pop">(t, unless_repeating(t, first)), edit);
      return Taken{seen.which(), seen.size()};
    };
    const std::size_t before = object_.call(txn, pop, [](Taken taken) { return taken.which; }).out_of;
    if (before == 0) found_empty(txn, new_loan);
    if (before == 1 && attempt.waiting().has_turn()) attempt.waiting().restored(no_longer_empty_);
    return first;
  }

  std::optional<T> front(Txn& txn) const {
    std::optional<T> first;
    if (CurrentAttempt(txn).is_snapshot()) [[unlikely]] {
      walk_past(txn, [&](T&& element) { return first.emplace(std::move(element)), false; });
      return first;
    }
    Lender* const new_loan = prepare_to_peek(txn);
    const auto peek = [this, &first](Txn& t) {
      return object_.template read<"front">(t, look_at_front<"front">(t, unless_repeating(t, first))).which();
    };
    if (object_.call(txn, peek) == 0) found_empty(txn, new_loan);
    return first;
  }

  // Calls visit(T&&) for the elements from the front, while it returns true. Every change to the queue
  // changes its size, so the footprint of `size` covers each step. A repeat compares only which element that
  // was.
  template <class Visit>
  void walk(Txn& txn, Visit visit) const {
    if (CurrentAttempt(txn).is_snapshot()) [[unlikely]]
      return walk_past(txn, visit);
    prepare_to_peek(txn);
    auto* const cursor = &CurrentAttempt(txn).arena().emplace([] { return typename Fifo<T>::Cursor(); });
    for (Position from = 0;;) {
      std::optional<T> element;
      const auto peek = [this, from, cursor, &element](Txn& t) {
        const Seen seen =
            object_.template read<"size">(t, look_from(from, cursor, true, unless_repeating(t, element)));
        return Step{std::max(seen.head(), from), seen.exists, seen.own};
      };
      from = object_.call(txn, peek).position + 1;
      if (!element || !visit(std::move(*element))) return;
    }
  }

  bool empty(Txn& txn) const {
    if (CurrentAttempt(txn).is_snapshot()) [[unlikely]]
      return size(txn) == 0;
    const bool vacant = object_.call(txn, [this](Txn& t) {
      return object_.template read<"empty">(t, look_at_front<"empty">(t)).vacant();
    });
    if (vacant) object_.found(txn, no_longer_empty_);
    return vacant;
  }

  std::size_t size(Txn& txn) const {
    if (CurrentAttempt(txn).is_snapshot()) [[unlikely]]
      return object_.template with_past<std::size_t>(txn, [](const auto& past) { return past.size(); });
    const auto look = [this](const auto& view) { return Seen{view.back(true), capacity()}; };
    const std::size_t count =
        object_.call(txn, [this, look](Txn& t) { return object_.template read<"size">(t, look).size(); });
    if (count == 0) object_.found(txn, no_longer_empty_);
    return count;
  }

  [[nodiscard]] std::size_t capacity() const noexcept { return object_.base().capacity(); }
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }

 private:
  using Item = typename Fifo<T>::Item;

  // The queue compares nothing, but the body may pass an element to an object that does.
  static constexpr bool lends = !self_contained<T> && std::is_same_v<Locking, Optimistic>;

  // No table has a use for the element.
  struct Opaque {};

  struct Seen {
    [[nodiscard]] Position head() const noexcept { return ends.head; }
    [[nodiscard]] Position tail() const noexcept { return ends.tail; }
    [[nodiscard]] std::size_t capacity() const noexcept { return limit; }
    [[nodiscard]] std::size_t size() const noexcept { return ends.tail - ends.head; }
    [[nodiscard]] bool vacant() const noexcept { return ends.head == ends.tail; }
    [[nodiscard]] bool full() const noexcept { return limit != 0 && size() >= limit; }
    [[nodiscard]] std::size_t room() const noexcept {
      return limit == 0 ? SIZE_MAX : limit - std::min(limit, size());
    }

    // Repeats compare this, so the element needs no ==. The earlier results settle which of its own is next.
    [[nodiscard]] Position which() const noexcept { return vacant() ? 0 : own ? 1 : 2 + head(); }

    Ends ends;
    std::size_t limit;
    bool own = false;  // the element that the look was for is one that the attempt has pushed
    bool exists = false;
  };

  // What a look at one end gets right without reading the other. A table that asks for more gets it.
  struct FrontObservers {
    [[nodiscard]] Position head() const;
    [[nodiscard]] bool vacant() const;
    [[nodiscard]] std::size_t capacity() const;
  };
  struct BackObservers {
    [[nodiscard]] Position tail() const;
    [[nodiscard]] bool full() const;
    [[nodiscard]] std::size_t capacity() const;
  };

  template <MethodName name, class Observers, class... Args>
  static constexpr bool content_with = offers_all_for<Table, name, Observers, Args...>;

  struct Taken {
    Position which;
    std::size_t out_of;
  };

  struct Step {
    bool operator==(const Step&) const = default;

    Position position;
    bool exists;
    bool own;
  };

  void walk_past(Txn& txn, FunctionRef<bool(T&&)> visit) const {
    object_.template with_past<bool>(txn, [&](const auto& past) {
      return past.walk(object_.base(), *CurrentAttempt(txn).moment(), visit), true;
    });
  }

  // These two return the lender if the loan is new.
  static Lender* borrow(Txn& txn, Lender& lender) { return lender.lend_to(txn) ? &lender : nullptr; }

  Lender* prepare_to_peek(Txn& txn) const {
    if (capacity() != 0) CurrentAttempt(txn).waiting().learnt_more_than(no_longer_full_);
    return lends ? borrow(txn, lenders_.for_looking()) : nullptr;
  }

  void found_empty(Txn& txn, Lender* new_loan) const {
    if (new_loan != nullptr) new_loan->take_back(txn);
    object_.found(txn, no_longer_empty_);
  }

  template <MethodName name>
  PROUST_INLINE auto look_at_front(Txn& txn, std::optional<T>* copy = nullptr) const {
    const bool exact = !content_with<name, FrontObservers> || CurrentAttempt(txn).waiting().has_turn();
    return look_from(0, nullptr, exact, copy);
  }

  PROUST_INLINE auto look_from(Position from, typename Fifo<T>::Cursor* cursor, bool exact,
                               std::optional<T>* copy) const {
    return [=, this](const auto& view) PROUST_INLINE {
      const auto see = [&](Ends ends, const Item* item, bool own = false) PROUST_INLINE {
        if (copy != nullptr) copy->reset();
        if constexpr (copyable<T>) {  // otherwise only calls that return no element compile
          if (copy != nullptr && item != nullptr) copy->emplace(item->value());
        }
        // The ends can disagree with the item only in an attempt that is about to fail its check.
        if (item == nullptr && from == 0) ends.tail = ends.head;
        return Seen{ends, capacity(), own, item != nullptr};
      };
      return view.front(exact, see, from, cursor);
    };
  }

  Object<FifoLocations<Table, Locking, Updates>, Fifo<T>, Locking, Updates, PendingEnds<T>, CompareResults>
      object_;
  ObjectBell no_longer_empty_;
  ObjectBell no_longer_full_;
  mutable QueueLenders lenders_;
};

}  // namespace proust::PROUST_BUILD::detail
