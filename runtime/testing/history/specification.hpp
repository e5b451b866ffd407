// Plain sequential implementations, which say what the transactional objects must do.
#pragma once

#include <functional>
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

enum class Kind { map, set, counter, queue, ref };

inline constexpr Value initial_count = 2;

// A queue element is key * payload_range + value, ordered by key and then by the order of the insert calls.
inline constexpr Value payload_range = 1'000'000;

// One entry's share of the result of for_each, which is their sum.
constexpr Value digest(Value key, Value value) {
  return static_cast<Value>(Random::scramble(static_cast<std::uint64_t>(key * payload_range + value + 1)) >>
                            40);
}

// Random calls use keys below `keys`.
Specification specify(Kind kind, Value keys);

}  // namespace proust::testing
