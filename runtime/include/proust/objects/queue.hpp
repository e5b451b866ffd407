#pragma once

#include <concepts>
#include <cstddef>
#include <deque>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "proust/core/atomically.hpp"
#include "proust/objects/options.hpp"
#include "proust/objects/queue/fifo_object.hpp"
#include "proust/objects/ref.hpp"
#include "proust/objects/rejected.hpp"
#include "proust/objects/visitors.hpp"
#include "proust/tables/fifo_1026.hpp"

namespace proust::PROUST_BUILD {

// The most elements that a Queue may hold. Throws std::invalid_argument for less than 1.
class Capacity {
 public:
  template <std::integral Count>
  explicit constexpr Capacity(Count elements) : elements_(static_cast<std::size_t>(elements)) {
    if (elements < Count{1}) throw std::invalid_argument("proust: a Queue's capacity must be at least 1");
  }

  [[nodiscard]] constexpr std::size_t elements() const noexcept { return elements_; }

 private:
  std::size_t elements_;
};

// A push to a closed Queue, or a pop from one that is also empty.
class [[gnu::visibility("default")]] Closed : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "proust: the queue is closed"; }
};

// A transactional first-in, first-out queue, with or without a limit on its size. Elements leave in the order
// in which their transactions committed. A call is O(1) for each element. The options may come in any order.
//
// With the default strategy, producers do not abort each other, and abort a consumer only if it found the
// queue empty or asked for its size. That rests on repeating calls, whose limits core/repeats.hpp gives.
// Under Pessimistic or Eager, pushes wait for each other, and so do a push and a pop whose positions are a
// multiple of 64 apart. An element wakes about one of the consumers that wait for it, and a free place about
// one producer.
template <class T, class Table = tables::fifo_1026, class Locking = Optimistic, class Updates = Lazy>
class Queue {
 public:
  // An empty queue with no limit.
  Queue() : calls_(0) {}

  // An empty queue with a limit. Mind that braces around a bare number make it an element.
  explicit Queue(Capacity capacity) : calls_(capacity.elements()) {}
  explicit Queue(std::size_t capacity) : Queue(Capacity(capacity)) {}

  // Braces around a Capacity make no element of it, even for a T that can hold anything.
  template <std::same_as<Capacity> Limit>
  Queue(std::initializer_list<Limit> capacity) : Queue(*capacity.begin()) {
    if (capacity.size() != 1) throw std::invalid_argument("proust: a Queue has only one capacity");
  }

  // A queue with no limit that starts with these elements, the oldest first.
  Queue(std::initializer_list<T> elements) : Queue(elements.begin(), elements.end()) {}

  template <detail::RangeOf<T> Range>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): the constraint admits only ranges
  explicit Queue(Range&& elements) : Queue(std::ranges::begin(elements), std::ranges::end(elements)) {}

  template <std::input_iterator First, std::sentinel_for<First> Last>
  Queue(First first, Last last) : Queue() {
    for (; first != last; ++first) calls_.load(*first);
  }

  // Adds the value at the back. Returns false, and changes nothing, if the queue is full or closed.
  bool try_push(Txn& tx, T value) { return !closed(tx) && calls_.try_push(tx, std::move(value)); }

  // Like try_push, but waits for room through tx.retry(). Throws Closed if the queue is closed.
  void push(Txn& tx, T value) {
    if (!try_push(tx, std::move(value))) wait_unless_closed(tx);
  }

  // Removes the oldest element and returns a copy of it, or nothing if the queue is empty.
  std::optional<T> try_pop(Txn& tx) {
    detail::expect_copyable_element<T>();
    return calls_.try_pop(tx);
  }

  // Like try_pop, but waits for an element through tx.retry(). Throws Closed if none can come any more.
  T pop(Txn& tx) {
    std::optional<T> oldest = try_pop(tx);
    if (!oldest) wait_unless_closed(tx);
    return std::move(*oldest);
  }

  // A copy of the oldest element, or nothing if the queue is empty.
  [[nodiscard]] std::optional<T> front(Txn& tx) const {
    detail::expect_copyable_element<T>();
    return calls_.front(tx);
  }

  // Removes all elements and returns them, the oldest first. If that throws, they are all still there.
  std::vector<T> drain(Txn& txn) {
    return atomically(txn, [this](Txn& tx) {
      std::vector<T> all;
      while (std::optional<T> oldest = try_pop(tx)) all.push_back(std::move(*oldest));
      return all;
    });
  }

  // Calls visit(element) on a copy of all elements, the oldest first, whatever it returns or updates.
  template <std::invocable<const T&> Visit>
  void for_each(Txn& tx, Visit&& visit) const {
    detail::expect_copyable_element<T>();
    std::deque<T> all;
    calls_.walk(tx, [&](T&& element) { return all.push_back(std::move(element)), true; });
    for (const T& element : all) static_cast<void>(visit(element));
  }

  // Calls visit(element), the oldest first, until it returns false. Each step finds the next element as the
  // queue is then. With the default strategy, a push beyond the last one visited causes no abort.
  template <std::invocable<const T&> Visit>
  void for_each_while(Txn& tx, Visit&& visit) const {
    detail::expect_copyable_element<T>();
    calls_.walk(tx, [&](const T& element) { return detail::goes_on(visit, element); });
  }

  // Refuses all later pushes, for good, and wakes everyone who waits in push or pop. The elements stay.
  void close(Txn& tx) {
    if (!closed(tx)) closed_.set(tx, true);
  }
  [[nodiscard]] bool closed(Txn& tx) const { return closed_.get(tx); }

  // Unlike a test of size(), this lets the transaction go on for as long as the answer stays the same.
  [[nodiscard]] bool empty(Txn& tx) const { return calls_.empty(tx); }

  // Conflicts with every push and pop.
  [[nodiscard]] std::size_t size(Txn& tx) const { return calls_.size(tx); }

  // The limit, if there is one. It never changes.
  [[nodiscard]] std::optional<std::size_t> capacity() const noexcept {
    return calls_.capacity() == 0 ? std::nullopt : std::optional(calls_.capacity());
  }

  // The table's locations that have caused aborts, with their counts.
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const { return calls_.aborts_by_location(); }

  // Always false: a rollback of this object cannot fail.
  [[nodiscard]] bool poisoned() const noexcept { return false; }

 private:
  using Options = detail::Options<T, detail::Parameter<detail::Option::table, Table, tables::fifo_1026>,
                                  detail::Parameter<detail::Option::locking, Locking, Optimistic>,
                                  detail::Parameter<detail::Option::updates, Updates, Lazy>>;

  [[noreturn]] void wait_unless_closed(Txn& tx) const {
    if (closed(tx)) throw Closed();
    tx.retry();
  }

  detail::FifoObject<T, typename Options::template Chosen<detail::Option::table, tables::fifo_1026>,
                     typename Options::Locking, typename Options::Updates>
      calls_;
  Ref<bool> closed_{false};
};

}  // namespace proust::PROUST_BUILD
