// A Subject for each kind of object.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "proust/proust.hpp"
#include "testing/subjects/subject.hpp"

namespace proust::testing::PROUST_BUILD {

// Turns the small numbers of a Call into keys or values of the type under test, and back.
template <class T>
struct Codec;

// Some keys are dense and some far apart, and one is the most negative integer.
template <>
struct Codec<std::int64_t> {
  static constexpr Value extreme = std::numeric_limits<Value>::min();
  static constexpr Value stride = 4032;
  static Value encode(Value n) { return n == 3 ? extreme : n / 2 + n % 2 * stride; }
  static Value decode(Value x) { return x == extreme ? 3 : x % stride * 2 + x / stride; }
};

template <>
struct Codec<std::string> {
  static std::string encode(Value n) { return std::to_string(n) + " is too long for a small string"; }
  static Value decode(const std::string& text) { return std::stoll(text); }
};

template <class T>
Value decode(const std::optional<T>& result) {
  return result ? Codec<T>::decode(*result) : nothing;
}

// For a map or a set, whose entries count as having the value 0.
template <class Keyed, class T>
class KeyedSubject : public Subject {
 public:
  static constexpr Kind kind =
      requires(Keyed& set, Txn& tx, const T& key) { set.add(tx, key); } ? Kind::set : Kind::map;

  Value perform(Txn& tx, Call& call) override {
    const T key = Codec<T>::encode(call.key);
    if constexpr (kind == Kind::set) {
      if (call.op == Op::add) return object.add(tx, key);
      if (call.op == Op::remove) return object.remove(tx, key);
    } else {
      if (call.op == Op::get) return decode(object.get(tx, key));
      if (call.op == Op::put) return decode(object.put(tx, key, Codec<T>::encode(call.value)));
      if (call.op == Op::remove) return decode(object.remove(tx, key));
    }
    if (call.op == Op::contains) return object.contains(tx, key);
    if (call.op == Op::size) return static_cast<Value>(object.size(tx));
    if (call.op == Op::clear) return object.clear(tx), nothing;
    Value sum = 0;
    object.for_each(tx, [&](const T& found, const auto&... value) {
      sum += digest(Codec<T>::decode(found), (0 + ... + Codec<T>::decode(value)));
    });
    return sum;
  }

  Keyed object;
};

template <class CounterType>
class CounterSubject : public Subject {
 public:
  static constexpr Kind kind = Kind::counter;

  Value perform(Txn& tx, Call& call) override {
    if (call.op == Op::decr) return counter_.decr(tx);
    if (call.op == Op::value) return counter_.value(tx);
    if (call.op == Op::try_sub) return counter_.try_sub(tx, call.key);
    if (call.op == Op::at_least) return counter_.at_least(tx, call.key);
    call.op == Op::add ? counter_.add(tx, call.key) : counter_.incr(tx);
    return nothing;
  }

 private:
  CounterType counter_{initial_count};
};

// The calls that go through a queue's elements. Nothing for any other call.
template <class AnyQueue, class Decode>
std::optional<Value> perform_walk(AnyQueue& queue, Txn& tx, const Call& call, Decode decode) {
  Value result = 0;
  Value left = range_limit(call.value);
  const auto visit = [&](const auto& element) {
    return result = extend_digest(result, 0, decode(element)), --left > 0;
  };
  if (call.op == Op::for_each) {
    queue.for_each(tx, visit);
  } else if (call.op == Op::for_each_while) {
    queue.for_each_while(tx, visit);
  } else if (call.op == Op::drain) {
    for (const auto& element : queue.drain(tx)) visit(element);
  } else {
    return std::nullopt;
  }
  return result;
}

// Orders queue elements by their key alone, so that the payloads of ties differ.
struct ByKey {
  bool operator()(Value a, Value b) const { return a / payload_range < b / payload_range; }
};
struct KeyHash {
  std::size_t operator()(Value element) const { return static_cast<std::size_t>(element / payload_range); }
};

template <class QueueType, bool ties_differ = true>
class QueueSubject : public Subject {
 public:
  static constexpr Kind kind = Kind::queue;

  Value perform(Txn& tx, Call& call) override {
    if (const auto result = perform_walk(queue_, tx, call, std::identity())) return *result;
    if (call.op == Op::min) return queue_.min(tx).value_or(nothing);
    if (call.op == Op::remove_min) return queue_.remove_min(tx).value_or(nothing);
    if (call.op == Op::contains) return queue_.contains(tx, call.key * payload_range);
    if (call.op == Op::size) return static_cast<Value>(queue_.size(tx));
    // Only under the scheduler is this sure to be the order in which the queue sees the calls.
    if constexpr (detail::hooks::simulated && ties_differ) call.value = ++arrivals_;
    queue_.insert(tx, call.key * payload_range + call.value);
    return nothing;
  }

 private:
  QueueType queue_;
  Value arrivals_ = 0;
};

template <class QueueType, class T, Kind fifo_kind>
class FifoSubject : public Subject {
 public:
  static constexpr Kind kind = fifo_kind;

  Value perform(Txn& tx, Call& call) override {
    if (const auto result = perform_walk(queue_, tx, call, &Codec<T>::decode)) return *result;
    if (call.op == Op::close) return queue_.close(tx), nothing;
    if (call.op == Op::closed) return queue_.closed(tx);
    if (call.op == Op::try_push) return queue_.try_push(tx, Codec<T>::encode(call.value));
    if (call.op == Op::try_pop) return decode(queue_.try_pop(tx));
    if (call.op == Op::front) return decode(queue_.front(tx));
    return call.op == Op::empty ? Value{queue_.empty(tx)} : static_cast<Value>(queue_.size(tx));
  }

 private:
  QueueType queue_ = kind == Kind::fifo ? QueueType() : QueueType(fifo_capacity);
};

template <class T>
class RefSubject : public Subject {
 public:
  static constexpr Kind kind = Kind::ref;

  Value perform(Txn& tx, Call& call) override {
    if (call.op == Op::value) return Codec<T>::decode(ref_.get(tx));
    if (call.op == Op::exchange) return Codec<T>::decode(ref_.exchange(tx, Codec<T>::encode(call.value)));
    ref_.set(tx, Codec<T>::encode(call.value));
    return nothing;
  }

 private:
  Ref<T> ref_{Codec<T>::encode(0)};
};

template <class SubjectType>
Variant variant(std::string name) {
  return {std::move(name), SubjectType::kind, [] { return std::make_unique<SubjectType>(); }};
}

// Families of subjects: each has a member template `With<Locking, Updates>`.

template <class Table, template <class...> class Container, class T = Value>
struct Maps {
  template <class Locking, class Updates>
  using With = KeyedSubject<Map<T, T, Table, Container<T, T>, Locking, Updates>, T>;
};

template <class Table, template <class...> class Container, class T = Value>
struct Sets {
  template <class Locking, class Updates>
  using With = KeyedSubject<Set<T, Table, Container<T, Unit>, Locking, Updates>, T>;
};

template <class Table>
struct Counters {
  template <class Locking, class Updates>
  using With = CounterSubject<Counter<Table, Locking, Updates>>;
};

template <class Table>
struct Queues {
  template <class Locking, class Updates>
  using With = QueueSubject<PriorityQueue<Value, ByKey, Table, Locking, Updates, KeyHash>>;
};

// Their elements have no tickets.
struct IntegerQueues {
  template <class Locking, class Updates>
  using With = QueueSubject<PriorityQueue<Value, std::less<>, tables::pqueue_16, Locking, Updates>, false>;
};

struct CopyOnWriteQueues {
  template <class Locking, class /*Updates*/>
  using With = QueueSubject<CopyOnWriteQueue<Value, ByKey, tables::pqueue_16, Locking, KeyHash>>;
};

template <class T, Kind kind>
struct Fifos {
  template <class Locking, class Updates>
  using With = FifoSubject<Queue<T, tables::fifo_1026, Locking, Updates>, T, kind>;
};

template <class Family, class Locking, class Updates>
void add_strategy(Variants& variants, std::string name) {
  name += std::is_same_v<Locking, Optimistic> ? "/optimistic" : "/pessimistic";
  name += std::is_same_v<Updates, Eager> ? "/eager" : std::is_same_v<Updates, Lazy> ? "/lazy" : "/uncombined";
  variants.push_back(variant<typename Family::template With<Locking, Updates>>(std::move(name)));
}

template <class Family, class Updates>
void add_both_policies(Variants& variants, const std::string& name) {
  add_strategy<Family, Optimistic, Updates>(variants, name);
  add_strategy<Family, Pessimistic, Updates>(variants, name);
}

template <class Family>
void add_four_strategies(Variants& variants, const std::string& name) {
  add_both_policies<Family, Lazy>(variants, name);
  add_both_policies<Family, Eager>(variants, name);
}

// For the families in which log combining makes a difference.
template <class Family>
void add_six_strategies(Variants& variants, const std::string& name) {
  add_four_strategies<Family>(variants, name);
  add_both_policies<Family, LazyUncombined>(variants, name);
}

}  // namespace proust::testing::PROUST_BUILD
