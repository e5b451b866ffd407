#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "proust/containers/striped_counter.hpp"
#include "proust/tables/counter_1.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD {

// A transactional counter that never goes below zero. Increments neither conflict nor share a cache line.
template <class Table = tables::counter_1, LockPolicy Locking = Optimistic, UpdateStrategy Updates = Lazy>
class Counter {
 public:
  // The upper limit leaves room for more increments than a program can make.
  static constexpr std::int64_t largest_initial_value = std::int64_t{1} << 62;

  explicit Counter(std::int64_t initial = 0) : object_(initial) {
    if (initial < 0 || initial > largest_initial_value) {
      throw std::out_of_range("proust: a Counter must start between 0 and 2^62");
    }
  }

  void incr(Txn& tx) { object_.template post<"incr">(tx, Look{}, Unseen{}, Add{1}); }

  // Returns false, and changes nothing, at zero. O(cores) once increments have been contended.
  bool decr(Txn& tx) {
    const auto edit = [](const Seen& seen) { return Add{seen.count > 0 ? -1 : 0}; };
    return object_.template update<"decr">(tx, Look{}, edit).count > 0;
  }

  // Costs as decr does.
  [[nodiscard]] std::int64_t value(Txn& tx) const { return object_.template read<"value">(tx, Look{}).count; }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }

 private:
  struct Snapshot {
    [[nodiscard]] std::int64_t load() const noexcept { return count; }
    void add(std::int64_t amount) noexcept { count += amount; }
    [[nodiscard]] Snapshot snapshot() const noexcept { return *this; }

    std::int64_t count;
  };

  struct Base : detail::StripedCounter {
    using StripedCounter::StripedCounter;
    [[nodiscard]] Snapshot snapshot() const noexcept { return {load()}; }
  };

  struct Unseen {};

  struct Seen {
    [[nodiscard]] std::int64_t c() const noexcept { return count; }

    std::int64_t count;
  };

  struct Look {
    Seen operator()(const auto& view) const noexcept { return {view.load()}; }
  };

  struct Add {
    void apply(auto& counter) const noexcept { counter.add(amount); }
    void undo(Base& counter) const noexcept { counter.add(-amount); }
    void absorb(const Add& later) noexcept { amount += later.amount; }

    std::int64_t amount;
  };

  Object<Table, Base, Locking, Updates> object_;
};

}  // namespace proust::PROUST_BUILD
