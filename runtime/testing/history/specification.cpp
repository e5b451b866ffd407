#include "testing/history/specification.hpp"

#include <algorithm>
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

// Repeats in `ops` weight the choice. Clearing is rare where there are many keys, so that the object can fill
// up.
std::function<Call(Random&)> choose_from(std::vector<Op> ops, Value keys, Value values) {
  return [ops = std::move(ops), keys, values](Random& random) {
    Op op = random.pick(ops);
    while (op == Op::clear && random.below(keys) >= 3) op = random.pick(ops);
    return Call{op, random.below(keys), random.below(values)};
  };
}

}  // namespace

Specification specify(Kind kind, Value keys) {
  using enum Op;
  const State no_entries(static_cast<std::size_t>(keys), nothing);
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
              choose_from(
                  {insert, insert, insert, insert, remove_min, remove_min, remove_min, min, contains, size},
                  keys, 1),
              {{size}, {remove_min}, {remove_min}, {remove_min}, {remove_min}}};
    case Kind::ref: return {{0}, apply_to_ref, choose_from({value, value, set, exchange}, 1, 100), {{value}}};
  }
  throw std::logic_error("no such kind of object");
}

}  // namespace proust::testing
