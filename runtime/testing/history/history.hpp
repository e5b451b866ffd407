// What transactions did and saw, as plain data.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "proust/conformance/opacity.hpp"

namespace proust::testing {

using Value = std::int64_t;
inline constexpr Value nothing = -1;  // an empty optional, or no result

enum class Op : std::uint8_t {
  // These never change an object.
  get,
  contains,
  size,
  for_each,
  value,
  at_least,
  empty,
  lower_bound,
  upper_bound,
  first,
  last,
  floor,
  before,
  for_range,
  for_from,
  for_range_reverse,
  for_each_reverse,
  for_each_while,
  closed,
  front,
  min,
  // These may.
  put,
  add,
  remove,
  clear,
  incr,
  decr,
  try_sub,
  insert,
  remove_min,
  try_push,
  try_pop,
  drain,
  close,
  remove_range,
  try_pop_first,
  try_pop_last,
  set,
  exchange,
  other,
};

constexpr bool never_changes(Op op) { return op <= Op::min; }

struct Call {
  Op op{};
  Value key = 0;
  Value value = 0;
};

struct Event {
  std::size_t object;
  Call call;
  Value result = nothing;
  std::uint64_t returned = 0;
  unsigned undone_part = 0;
};

using Attempt = opacity::Attempt<Event>;
using History = std::vector<Attempt>;

std::string describe(const Call& call);
std::string describe(const Event& event);

}  // namespace proust::testing
