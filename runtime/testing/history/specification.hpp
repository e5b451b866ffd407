// Plain sequential implementations, which say what the transactional objects must do.
#pragma once

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "testing/history/history.hpp"
#include "testing/history/random.hpp"

namespace proust::testing {

using State = std::vector<Value>;

struct Specification {
  State initial;
  std::function<Value(State&, const Call&)> apply;
  std::function<Call(Random&)> random_call;
  std::vector<Call> audit;  // calls that together reveal the state
};

enum class Kind { map, set, counter, queue, ref, ordered_map, ordered_set, fifo, bounded_fifo, closing_fifo };

inline constexpr Value initial_count = 2;
inline constexpr std::size_t fifo_capacity = 3;

// A queue element is key * payload_range + value, ordered by key and then by the order of the insert calls.
inline constexpr Value payload_range = 1'000'000;

// One entry's share of the result of for_each, which is their sum.
constexpr Value digest(Value key, Value value) {
  return static_cast<Value>(Random::scramble(static_cast<std::uint64_t>(key * payload_range + value + 1)) >>
                            40);
}

// A range (key, value) covers range_length(value) keys, and a scan stops after range_limit(value) entries.
constexpr Value range_length(Value value) { return value % 25; }
constexpr Value range_limit(Value value) { return value < 50 ? 1 + value % 3 : 25; }

// The result of a scan after one more entry. It depends on their order.
constexpr Value extend_digest(Value so_far, Value key, Value value) { return digest(so_far + key, value); }

// The two calls that add a key or an element and take it away again.
std::pair<Op, Op> grow_and_shrink(Kind kind);

// Random calls use keys below `keys`.
Specification specify(Kind kind, Value keys);

using opacity::Judgement;
using opacity::Verdict;

// opacity::Search, on objects with these specifications. `budget` bounds the states searched.
Judgement check_opacity(const History& history, const std::vector<Specification>& objects,
                        std::size_t budget = 2'000'000);

}  // namespace proust::testing
