#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "proust/objects/counter/escrow.hpp"
#include "proust/tables/counter_1.hpp"

namespace proust::PROUST_BUILD {

// A transactional counter from 0 to 2^63 - 1. Under contention it divides its value among the threads, so
// that additions and subtractions neither conflict nor share a cache line. There is then a share of 256 bytes
// for each CPU, with their number rounded up to a power of two from 4 to 64. A call is O(1), or O(CPUs) if it
// needs more than the thread's share. A negative amount throws std::invalid_argument.
//
// The options come in this order. Under a table that has only incr, decr and value, at_least conflicts as
// value does, and an amount other than 1 writes every location.
template <class Table = tables::counter_1, LockPolicy Locking = Optimistic, UpdateStrategy Updates = Lazy>
class Counter {
 public:
  static constexpr std::int64_t largest_initial_value = std::int64_t{1} << 62;

  explicit Counter(std::int64_t initial = 0) : shares_(initial) {
    if (initial < 0 || initial > largest_initial_value) {
      throw std::out_of_range("proust: a Counter must start between 0 and 2^62");
    }
  }

  // Throws std::overflow_error, and changes nothing, if the value would pass 2^63 - 1. Of additions that
  // overflow only together, the later one to commit throws.
  void add(Txn& tx, std::int64_t amount) {
    expect_not_negative(amount);
    expect_room(shares_.try_add(tx, amount));
  }

  // Returns false, and changes nothing, if the value is less than the amount.
  bool try_sub(Txn& tx, std::int64_t amount) {
    expect_not_negative(amount);
    return shares_.try_sub(tx, amount);
  }

  // add(tx, 1) and try_sub(tx, 1).
  void incr(Txn& tx) { expect_room(shares_.try_add(tx, 1)); }
  bool decr(Txn& tx) { return shares_.try_sub(tx, 1); }

  // Unlike a test of value(), this lets the transaction go on for as long as the answer stays the same.
  [[nodiscard]] bool at_least(Txn& tx, std::int64_t amount) const { return shares_.at_least(tx, amount); }

  // O(CPUs) while the value is divided.
  [[nodiscard]] std::int64_t value(Txn& tx) const { return shares_.value(tx); }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return shares_.aborts_by_location();
  }

 private:
  static void expect_not_negative(std::int64_t amount) {
    if (amount < 0) throw std::invalid_argument("proust: a Counter cannot add or subtract a negative amount");
  }

  static void expect_room(bool added) {
    if (!added) throw std::overflow_error("proust: a Counter cannot pass 2^63 - 1");
  }

  mutable detail::Escrow<Table, Locking, Updates> shares_;  // a read may move the value between them
};

}  // namespace proust::PROUST_BUILD
