#include "testing/history/specification.hpp"

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>

namespace proust::testing {
namespace {

[[noreturn]] void unsupported(const Call& call) {
  throw std::logic_error("no such method: " + describe(call));
}

// The state has each key's value, or `nothing`.
Value apply_to_map(State& map, const Call& call) {
  Value& entry = map.at(static_cast<std::size_t>(call.key));
  switch (call.op) {
    case Op::get: return entry;
    case Op::contains: return entry != nothing;
    case Op::put: return std::exchange(entry, call.value);
    case Op::remove: return std::exchange(entry, nothing);
    case Op::size: return std::count_if(map.begin(), map.end(), [](Value value) { return value != nothing; });
    case Op::clear: std::fill(map.begin(), map.end(), nothing); return nothing;
    case Op::for_each: {
      Value sum = 0;
      for (std::size_t key = 0; key < map.size(); ++key) {
        if (map[key] != nothing) sum += digest(static_cast<Value>(key), map[key]);
      }
      return sum;
    }
    default: unsupported(call);
  }
}

Value apply_to_set(State& set, const Call& call) {
  if (call.op == Op::add) return apply_to_map(set, {Op::put, call.key, 0}) == nothing;
  const Value result = apply_to_map(set, call);
  return call.op == Op::remove ? Value{result != nothing} : result;
}

// The keys from `low` up to `high` that the map has.
State keys_between(const State& map, Value low, Value high) {
  State keys;
  for (Value key = low; key < std::min(high, static_cast<Value>(map.size())); ++key) {
    if (map[static_cast<std::size_t>(key)] != nothing) keys.push_back(key);
  }
  return keys;
}

Value scan(const State& map, const Call& call, Value low, Value high) {
  State keys = keys_between(map, low, high);
  if (call.op == Op::for_range_reverse || call.op == Op::for_each_reverse)
    std::reverse(keys.begin(), keys.end());
  keys.resize(std::min(keys.size(), static_cast<std::size_t>(range_limit(call.value))));
  Value result = 0;
  for (const Value key : keys) result = extend_digest(result, key, map[static_cast<std::size_t>(key)]);
  return result;
}

// The calls that go through a queue's elements, which are given in their order.
Value walk(const State& elements, const Call& call) {
  const std::size_t most =
      call.op == Op::for_each_while ? static_cast<std::size_t>(range_limit(call.value)) : SIZE_MAX;
  Value result = 0;
  for (std::size_t i = 0; i < std::min(most, elements.size()); ++i)
    result = extend_digest(result, 0, elements[i]);
  return result;
}

// An entry is key * payload_range + value.
template <Value (*apply_unordered)(State&, const Call&)>
Value apply_in_order(State& map, const Call& call) {
  const auto keys = static_cast<Value>(map.size());
  const auto search = [&](Value key, Value step) {
    for (; key >= 0 && key < keys; key += step) {
      const Value value = map[static_cast<std::size_t>(key)];
      if (value != nothing) return key * payload_range + value;
    }
    return nothing;
  };
  const auto take = [&](Value entry) {
    if (entry != nothing) map[static_cast<std::size_t>(entry / payload_range)] = nothing;
    return entry;
  };
  const Value high = call.key + range_length(call.value);
  switch (call.op) {
    case Op::empty: return search(0, 1) == nothing;
    case Op::lower_bound: return search(call.key, 1);
    case Op::upper_bound: return search(call.key + 1, 1);
    case Op::first: return search(0, 1);
    case Op::last: return search(keys - 1, -1);
    case Op::floor: return search(call.key, -1);
    case Op::before: return search(call.key - 1, -1);
    case Op::for_range:
    case Op::for_range_reverse: return scan(map, call, call.key, high);
    case Op::for_from: return scan(map, call, call.key, keys);
    case Op::for_each_while:
    case Op::for_each_reverse: return scan(map, call, 0, keys);
    case Op::try_pop_first: return take(search(0, 1));
    case Op::try_pop_last: return take(search(keys - 1, -1));
    case Op::remove_range: {
      const State removed = keys_between(map, call.key, high);
      for (const Value key : removed) take(key * payload_range);
      return static_cast<Value>(removed.size());
    }
    default: return apply_unordered(map, call);
  }
}

// The state has the elements, oldest first.
template <std::size_t capacity>
Value apply_to_fifo(State& queue, const Call& call) {
  const Value oldest = queue.empty() ? nothing : queue.front();
  switch (call.op) {
    case Op::try_push:
      if (queue.size() == capacity) return false;
      queue.push_back(call.value);
      return true;
    case Op::try_pop:
      if (!queue.empty()) queue.erase(queue.begin());
      return oldest;
    case Op::front: return oldest;
    case Op::for_each:
    case Op::for_each_while: return walk(queue, call);
    case Op::drain: return walk(std::exchange(queue, {}), call);
    case Op::empty: return queue.empty();
    case Op::size: return static_cast<Value>(queue.size());
    default: unsupported(call);
  }
}

// The state has the elements, and then whether the queue is closed.
Value apply_to_closing_fifo(State& queue, const Call& call) {
  const Value closed = queue.back();
  if (call.op == Op::closed) return closed;
  if (call.op == Op::close) return queue.back() = 1, nothing;
  if (call.op == Op::try_push && closed != 0) return false;
  queue.pop_back();
  const Value result = apply_to_fifo<fifo_capacity>(queue, call);
  queue.push_back(closed);
  return result;
}

Value apply_to_counter(State& state, const Call& call) {
  Value& count = state[0];
  switch (call.op) {
    case Op::incr: ++count; return nothing;
    case Op::decr: return std::exchange(count, std::max<Value>(count - 1, 0)) > 0;
    case Op::value: return count;
    case Op::add: count += call.key; return nothing;
    case Op::try_sub: return std::exchange(count, count - (count >= call.key ? call.key : 0)) >= call.key;
    case Op::at_least: return count >= call.key;
    default: unsupported(call);
  }
}

// The state has the elements in descending order.
Value apply_to_queue(State& queue, const Call& call) {
  const Value least = queue.empty() ? nothing : queue.back();
  switch (call.op) {
    case Op::insert: {
      const Value element = call.key * payload_range + call.value;
      queue.insert(std::lower_bound(queue.begin(), queue.end(), element, std::greater<>()), element);
      return nothing;
    }
    case Op::min: return least;
    case Op::for_each:
    case Op::for_each_while: return walk({queue.rbegin(), queue.rend()}, call);
    case Op::drain: {
      const State all = std::exchange(queue, {});
      return walk({all.rbegin(), all.rend()}, call);
    }
    case Op::remove_min:
      if (!queue.empty()) queue.pop_back();
      return least;
    case Op::contains:
      return std::any_of(queue.begin(), queue.end(),
                         [&](Value element) { return element / payload_range == call.key; });
    case Op::size: return static_cast<Value>(queue.size());
    default: unsupported(call);
  }
}

Value apply_to_ref(State& state, const Call& call) {
  switch (call.op) {
    case Op::value: return state[0];
    case Op::set: state[0] = call.value; return nothing;
    case Op::exchange: return std::exchange(state[0], call.value);
    default: unsupported(call);
  }
}

std::vector<Op> weighted(const std::vector<std::pair<Op, std::size_t>>& common, std::vector<Op> others) {
  for (const auto& [op, weight] : common) others.insert(others.end(), weight, op);
  return others;
}

// Repeats in `ops` weight the choice. With many keys emptying is rare, so that the object can fill up.
std::function<Call(Random&)> choose_from(std::vector<Op> ops, Value keys, Value values) {
  return [ops = std::move(ops), keys, values](Random& random) {
    Op op = random.pick(ops);
    while ((op == Op::clear || op == Op::drain || op == Op::close) && random.below(keys) >= 3)
      op = random.pick(ops);
    return Call{op, random.below(keys), random.below(values)};
  };
}

}  // namespace

std::pair<Op, Op> grow_and_shrink(Kind kind) {
  switch (kind) {
    case Kind::map:
    case Kind::ordered_map: return {Op::put, Op::remove};
    case Kind::set:
    case Kind::ordered_set: return {Op::add, Op::remove};
    case Kind::counter: return {Op::incr, Op::decr};
    case Kind::queue: return {Op::insert, Op::remove_min};
    case Kind::fifo:
    case Kind::bounded_fifo:
    case Kind::closing_fifo: return {Op::try_push, Op::try_pop};
    case Kind::ref: break;
  }
  return {Op::set, Op::exchange};
}

Specification specify(Kind kind, Value keys) {
  using enum Op;
  const State no_entries(static_cast<std::size_t>(keys), nothing);
  const auto in_order = [&](Op write, Op read) {
    return choose_from(weighted({{write, 14}, {remove, 4}, {for_range, 2}},
                                {read, contains, size, empty, clear, for_each, lower_bound, upper_bound,
                                 first, last, floor, before, for_from, for_range_reverse, for_each_reverse,
                                 for_each_while, remove_range, try_pop_first, try_pop_last}),
                       keys, 100);
  };
  switch (kind) {
    case Kind::map:
      return {no_entries,
              apply_to_map,
              choose_from({get, get, put, put, put, put, remove, remove, contains, size, clear, for_each},
                          keys, 100),
              {{for_each}, {size}}};
    case Kind::set:
      return {no_entries,
              apply_to_set,
              choose_from({add, add, add, add, remove, remove, contains, contains, size, clear, for_each},
                          keys, 1),
              {{for_each}, {size}}};
    case Kind::counter:
      return {{initial_count},
              apply_to_counter,
              choose_from({incr, incr, add, decr, decr, decr, try_sub, at_least, value}, 4, 1),
              {{value}}};
    case Kind::queue:
      return {{},
              apply_to_queue,
              choose_from(weighted({{insert, 12}, {remove_min, 9}, {min, 3}, {contains, 3}, {size, 3}},
                                   {for_each, for_each_while, drain}),
                          keys, 1),
              {{size}, {remove_min}, {remove_min}, {remove_min}, {remove_min}}};
    case Kind::ordered_map:
      return {no_entries, apply_in_order<apply_to_map>, in_order(put, get), {{for_each}, {size}}};
    case Kind::ordered_set:
      return {no_entries, apply_in_order<apply_to_set>, in_order(add, contains), {{for_each}, {size}}};
    case Kind::fifo:
    case Kind::bounded_fifo:
      return {
          {},
          kind == Kind::fifo ? apply_to_fifo<SIZE_MAX> : apply_to_fifo<fifo_capacity>,
          choose_from(
              weighted({{try_push, 10}, {try_pop, 8}, {front, 2}, {empty, 2}, {size, 2}, {for_each_while, 2}},
                       {for_each, drain}),
              keys, 100),
          {{size}, {try_pop}, {try_pop}, {try_pop}, {try_pop}}};
    case Kind::closing_fifo:
      return {{0},
              apply_to_closing_fifo,
              choose_from(weighted({{try_push, 6}, {try_pop, 4}}, {closed, close, drain}), keys, 100),
              {{closed}, {drain}}};
    case Kind::ref: return {{0}, apply_to_ref, choose_from({value, value, set, exchange}, 1, 100), {{value}}};
  }
  throw std::logic_error("no such kind of object");
}

}  // namespace proust::testing
