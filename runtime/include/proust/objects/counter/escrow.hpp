// A count that is the sum of shares, each a counter under the proved table. It is one share until threads
// contend for it. Then a gate opens, and each thread adds to and takes from a share of its own. Every step is
// a call in the caller's transaction; what is read outside it only chooses among steps that are all right.
//
// The gate opens once updates have changed threads 16 times with hardly a read between. A thread whose share
// is short takes from the others. Only `value`, and a test or a subtraction that fails, read all shares. When
// those are over a fifth of the calls, a reader moves everything back and closes the gate.
//
// An addition checks its share's limit without a claim, and again when it is applied. If commuting additions
// have used up the room by then, the attempt aborts. An addition with no room reads the whole value, and then
// throws or gathers the shares for good.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <type_traits>
#include <vector>

#include "proust/core/atomically.hpp"
#include "proust/core/per_lane.hpp"
#include "proust/objects/counter/count_run.hpp"
#include "proust/objects/counter/share.hpp"

namespace proust::PROUST_BUILD::detail {

// Invariants: while the gate is closed, all is in the main share. And unless the counter is `huge_`, each
// share is within its limit, so that their sum cannot overflow.
template <class Table, class Locking, class Updates>
class Escrow {
 public:
  explicit Escrow(std::int64_t initial) : main_(initial) {}
  Escrow(const Escrow&) = delete;
  Escrow& operator=(const Escrow&) = delete;
  ~Escrow() { delete division_.load(); }

  // Each of these four is one call of the main share's object. So results are compared for the counter as a
  // whole, wherever its parts have moved.

  // Returns false, and changes nothing, if the sum would overflow.
  PROUST_INLINE bool try_add(Txn& tx, std::int64_t amount) {
    // A share has room for this only after an addition in the same scope, which has read the gate.
    if (!share_for(tx).add_again(tx, amount)) return add_anew(tx, amount);
    main_.object().keep(tx, Run(*this, tx, amount));
    return true;
  }

  PROUST_INLINE bool try_sub(Txn& tx, std::int64_t amount) {
    if (!share_for(tx).sub_again(tx, amount)) return sub_anew(tx, amount);
    main_.object().keep(tx, Run(*this, tx, -amount));
    return true;
  }

  bool at_least(Txn& txn, std::int64_t amount) {
    return main_.object().call(txn, [this, amount](Txn& tx) {
      Division* division = seems_divided();
      if (division != nullptr && division->own(tx).at_least(tx, amount)) return true;
      return main_.at_least(tx, amount) || sum_up_to(tx, amount) >= amount;
    });
  }

  PROUST_INLINE std::int64_t value(Txn& tx) {
    PlainMaybe<std::int64_t> known;
    if (division_.load(std::memory_order_acquire) == nullptr) known = main_.value_again(tx);
    if (!known) return read_anew(tx);
    main_.object().keep(tx, Run(*this, tx, 0, *known));
    return *known;
  }

  [[nodiscard]] bool is_divided() const noexcept { return seems_divided() != nullptr; }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    std::map<std::size_t, std::uint32_t> totals;
    const auto count = [&](const auto& share) {
      for (const LocationAborts& each : share.object().aborts_by_location())
        totals[each.location] += each.aborts;
    };
    count(main_);
    if (const Division* division = division_.load(std::memory_order_acquire)) {
      count(division->gate);
      for (const Part& share : division->shares) count(share);
    }
    std::vector<LocationAborts> result;
    result.reserve(totals.size());
    for (const auto& [location, aborts] : totals) result.push_back({location, aborts});
    return result;
  }

 private:
  using Part = Share<Table, Locking, Updates, CompareResults>;
  using Run = CountRun<Escrow>;
  // Every addition reads the gate, so that must write nothing and wait for no body.
  using Gate = std::conditional_t<std::is_same_v<Locking, Optimistic> && !std::is_same_v<Updates, Eager>,
                                  Part, Share<Table, Optimistic, Lazy, AbortOnConflict>>;

  // They leave room for what Share::try_add lets pass, in 64 shares and the main one.
  static constexpr std::int64_t main_limit = (std::int64_t{1} << 62) + (std::int64_t{1} << 60);
  static constexpr std::int64_t side_limit = std::int64_t{1} << 54;

  static constexpr std::size_t handovers_to_divide = 16;
  static constexpr std::size_t reads_to_gather = 64;
  static constexpr std::uint32_t weight_of_a_read = 4;  // in updates

  struct Division {
    [[nodiscard]] Part& own(Txn& tx) const noexcept { return shares.of(CurrentAttempt(tx).thread()); }

    PerLane<Part> shares;
    Gate gate;
    alignas(2 * cache_line) std::atomic<std::uint32_t> updates_at_last_read{0};
    std::atomic<std::uint32_t> lead_of_reads{0};
  };

  [[nodiscard]] Division* seems_divided() const noexcept {
    Division* division = division_.load(std::memory_order_acquire);
    return division != nullptr && division->gate.cell().load().value > 0 ? division : nullptr;
  }

  // A thread that keeps losing commits nothing, so an update that is made again counts as a handover too.
  [[nodiscard]] PROUST_INLINE bool is_contended(Txn& txn) const noexcept {
    const CurrentAttempt attempt(txn);
    if (attempt.is_repeating() || txn.attempt() > 1) [[unlikely]]
      main_.cell().tally_unless_last(attempt.thread());
    return main_.cell().handovers.load(std::memory_order_relaxed) > hooks::threshold(handovers_to_divide);
  }

  PROUST_INLINE Part& share_for(Txn& tx) noexcept {
    Division* division = seems_divided();
    return division == nullptr ? main_ : division->own(tx);
  }

  [[gnu::noinline]] bool add_anew(Txn& txn, std::int64_t amount) {
    return main_.object().call(txn, [this, amount](Txn& tx) PROUST_INLINE {
      if (Division* division = seems_divided()) {
        if (add_to_own(tx, *division, amount)) return true;
      } else if (amount > 0 && is_contended(tx)) [[unlikely]] {
        return add_and_divide(tx, amount);
      }
      return main_.try_add(tx, amount, main_limit) || add_near_overflow(tx, amount);
    });
  }

  [[gnu::noinline]] bool sub_anew(Txn& txn, std::int64_t amount) {
    return main_.object().call(txn, [this, amount](Txn& tx) PROUST_INLINE {
      Part& share = share_for(tx);
      if (&share == &main_ && amount > 0 && is_contended(tx)) [[unlikely]]
        return sub_and_divide(tx, amount);
      return share.try_sub(tx, amount) || sub_from_others(tx, amount);
    });
  }

  [[gnu::noinline]] std::int64_t read_anew(Txn& txn) {
    return main_.object().call(txn, [this](Txn& tx) PROUST_INLINE { return sum_up_to(tx, largest_count); });
  }

  bool add_to_own(Txn& tx, Division& division, std::int64_t amount) {
    const bool open = !PROUST_RULE(read_the_gate) || division.gate.at_least(tx, 1);
    return open && !huge_.load() && division.own(tx).try_add(tx, amount, side_limit);
  }

  // A transaction that has never seen a division does not read the gate. So the gate opens only together with
  // a change to the main share, whose value that transaction has read.
  template <class Change>
  bool change_and_divide(Txn& txn, Change change) {
    // Otherwise the count stays until a gathering, since this attempt may well lose to the contention.
    if (huge_.load()) main_.cell().handovers.store(0, std::memory_order_relaxed);
    return atomically(txn, [&](Txn& tx) {
      if (!change()) return false;
      if (!huge_.load()) make_division().gate.try_add(tx, 1, largest_count);
      return true;
    });
  }

  [[gnu::noinline]] bool add_and_divide(Txn& tx, std::int64_t amount) {
    return change_and_divide(tx, [&] { return main_.try_add(tx, amount, main_limit); }) ||
           add_near_overflow(tx, amount);
  }

  [[gnu::noinline]] bool sub_and_divide(Txn& tx, std::int64_t amount) {
    return change_and_divide(tx, [&] { return main_.try_sub(tx, amount); }) || sub_from_others(tx, amount);
  }

  Division& make_division() {
    Division* division = division_.load(std::memory_order_acquire);
    if (division != nullptr) return *division;
    auto made = std::make_unique<Division>();
    made->gate.object().be_part_of(&main_);
    for (Part& share : made->shares) share.object().be_part_of(&main_);
    return division_.compare_exchange_strong(division, made.get()) ? *made.release() : *division;
  }

  // The division if its gate is open. Call this after reading the main share's value.
  Division* open_division(Txn& tx) {
    Division* division = division_.load(std::memory_order_acquire);
    return division != nullptr && division->gate.at_least(tx, 1) ? division : nullptr;
  }

  // The exact sum, or a part of it that is at least `enough`.
  std::int64_t sum_up_to(Txn& tx, std::int64_t enough) {
    const std::int64_t in_main = main_.value(tx);
    if (Division* division = open_division(tx)) return sum_divided(tx, *division, in_main, enough);
    // Division would make this call dearer. Writing the line does too, so that waits until it is half way.
    std::atomic<std::uint32_t>& handovers = main_.cell().handovers;
    if (handovers.load(std::memory_order_relaxed) > handovers_to_divide / 2)
      handovers.store(0, std::memory_order_relaxed);
    return in_main;
  }

  [[gnu::noinline]] std::int64_t sum_divided(Txn& tx, Division& division, std::int64_t sum,
                                             std::int64_t enough) {
    std::uint32_t updates = 0;
    for (const Part& share : division.shares) {
      if (sum >= enough) return sum;
      // Only if a pending addition has lost its room to another, and so could not commit.
      if (__builtin_add_overflow(sum, share.value(tx), &sum)) CurrentAttempt(tx).abort();
      updates += share.cell().updates.load(std::memory_order_relaxed);
    }
    if (CurrentAttempt(tx).is_snapshot()) return sum;
    const std::uint32_t since = updates - division.updates_at_last_read.exchange(updates);
    std::uint32_t lead = division.lead_of_reads.load(std::memory_order_relaxed) + weight_of_a_read;
    lead -= std::min(lead, since);
    const bool mostly_read = lead > weight_of_a_read * (1 + hooks::threshold(reads_to_gather));
    division.lead_of_reads.store(mostly_read ? 0 : lead, std::memory_order_relaxed);
    if (mostly_read && sum <= main_limit) gather(tx, division, main_limit);
    return sum;
  }

  // Moves all to the main share, which the caller knows to have room, and closes the gate.
  void gather(Txn& txn, Division& division, std::int64_t limit) {
    main_.cell().handovers.store(0, std::memory_order_relaxed);
    atomically(txn, [&](Txn& tx) {
      std::int64_t sum = 0;
      for (Part& share : division.shares) {
        const std::int64_t part = share.value(tx);
        if (part > 0 && share.try_sub(tx, part)) sum += part;
      }
      if (!main_.try_add(tx, sum, limit)) CurrentAttempt(tx).abort();
      division.gate.try_sub(tx, division.gate.value(tx));
    });
  }

  [[gnu::noinline]] bool add_near_overflow(Txn& tx, std::int64_t amount) {
    if (sum_up_to(tx, largest_count) > largest_count - amount) return false;
    huge_.store(true);
    if (Division* division = open_division(tx)) gather(tx, *division, largest_count);
    if (!main_.try_add(tx, amount, largest_count)) CurrentAttempt(tx).abort();
    return true;
  }

  // Takes from one share after another. Some of what the last has left moves to the thread's own: half of
  // another thread's, or one thread's part of the main share's.
  [[gnu::noinline]] bool sub_from_others(Txn& txn, std::int64_t amount) {
    if (sum_up_to(txn, amount) < amount) return false;
    atomically(txn, [&](Txn& tx) {
      const auto take_from = [&](Part& share) {
        const std::int64_t there = share.value(tx);
        if (there <= 0) return;
        const std::int64_t part = std::min(there, amount);
        Division* division = seems_divided();
        const std::size_t parts = division != nullptr && &share == &main_ ? division->shares.size() : 2;
        std::int64_t spare = std::min((there - part) / static_cast<std::int64_t>(parts), side_limit / 2);
        if (division == nullptr || &division->own(tx) == &share || spare == 0 ||
            !add_to_own(tx, *division, spare))
          spare = 0;
        if (share.try_sub(tx, part + spare)) amount -= part;
      };
      take_from(main_);
      if (Division* division = amount > 0 ? open_division(tx) : nullptr) {
        for (auto* share = division->shares.begin(); amount > 0 && share != division->shares.end(); ++share)
          take_from(*share);
      }
    });
    return true;
  }

  Part main_;  // first, where a module of any version finds its Home
  std::atomic<Division*> division_{nullptr};
  std::atomic<bool> huge_{false};  // the main share may be past its limit, so no other may grow; for good
};

}  // namespace proust::PROUST_BUILD::detail
