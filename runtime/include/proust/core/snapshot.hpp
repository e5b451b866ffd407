#pragma once

#include <concepts>
#include <optional>

#include "proust/core/atomically.hpp"
#include "proust/core/moment.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

// Makes a running attempt a snapshot, for as long as this lives.
class Viewing {
 public:
  [[gnu::noinline]] explicit Viewing(Transaction& tx) : tx_(tx) {
    if (tx.is_within_a_commit())
      throw UsageError("proust: a snapshot cannot start in a copy or a destructor that a commit runs");
    tx.moment = &moment_.emplace(tx.commons.moments);
    tx.status.phase = Phase::viewing;
  }
  Viewing(const Viewing&) = delete;
  Viewing& operator=(const Viewing&) = delete;

  [[gnu::noinline]] ~Viewing() {
    tx_.status.phase = Phase::finishing;  // the destructors of old values may run transactions
    tx_.moment = nullptr;
    moment_.reset();
    tx_.status.phase = Phase::running;
  }

 private:
  Transaction& tx_;
  std::optional<Moment> moment_;
};

}  // namespace detail

// Runs body(tx) once, on the state that all objects had at one moment during the call, and returns its
// result. It never aborts, and no writer waits for the body. Until it returns, each commit saves the old
// value of whatever it is the first to change. Starting and ending take some microseconds each, and wait for
// the commits under way; other commits wait meanwhile. A scan of a Map or Set holds up the writers of one
// stripe while it copies that, and a TrieMap whose keys are not plain has only 16.
//
// These throw UsageError:
//   an update or a retry in the body;
//   a call on an object that cannot take part: one that is Eager, or a wrapped class with no snapshot();
//   a scan of a Map or Set over another container than HashMap, HashTrie or, for plain keys, one with
//     snapshot();
//   a search or a scan of a map or set, or `contains` of a priority queue, that has since lost a key which
//     may point at data that is gone or changed. Such keys are views, classes with private fields, a
//     shared_ptr to mutable data unless only its address is compared, and all but strings under a comparator
//     or a hash with state. If yours are safe, specialize self_contained for their class, or for the
//     comparator of a number;
//   any call, once a copy or an allocation has thrown while a commit saved an old value. The commit goes on;
//   a snapshot in the body of a transaction, which may run again. Start it from tx.on_commit.
//
// Until it returns, commits also compare numbers and plain structs that have been removed, even in containers
// that the body never reads. So a comparator or a hash with no state must read only its arguments. One that
// takes a number for an index should hold a pointer to its table.
//
// In the body, atomically and snapshot see the same moment, while independently sees the present and may
// update it. Hooks run when the moment is over. An object that is made later shows the state that it was made
// with. What a value points at is no part of the snapshot, and is yours to keep alive.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> snapshot(Body&& body) {
  if (Txn* outer = detail::current_txn()) {
    const detail::Phase phase = detail::internals(*outer).status.phase;
    if (phase == detail::Phase::viewing) return detail::run_nested(*outer, body);
    if (phase == detail::Phase::running || phase == detail::Phase::doomed)
      throw UsageError(
          "proust: a snapshot cannot start in the body of a transaction; start it from tx.on_commit");
  }
  return atomically([&](Txn& txn) -> detail::ResultOf<Body> {
    const detail::Viewing viewing(detail::internals(txn));
    return body(txn);
  });
}

}  // namespace proust::PROUST_BUILD
