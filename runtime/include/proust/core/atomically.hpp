#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "proust/core/threads.hpp"
#include "proust/support/cancellation.hpp"
#include "proust/support/tbb_isolation.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

template <class Body>
using ResultOf = std::invoke_result_t<Body&, Txn&>;

template <class Body>
[[gnu::noinline]] ResultOf<Body> run_nested(Txn& txn, Body& body) {
  Transaction& tx = in_body(txn);
  const Transaction::Savepoint savepoint(tx);
  try {
    if constexpr (std::is_void_v<ResultOf<Body>>) {
      body(txn);
      tx.status.expect_in_body();
    } else {
      ResultOf<Body> result = body(txn);
      tx.status.expect_in_body();
      return static_cast<ResultOf<Body>&&>(result);
    }
  } catch (...) {
    savepoint.roll_back();
    throw;
  }
}

// The Txn of the body that the thread is in, if it `joins` that. Otherwise an idle one, for finish().
[[gnu::noinline]] inline Txn* find_txn(bool joins) {
  if (current_txn() == nullptr) process().attach_thread();
  Transaction* const own = innermost_transaction();
  if (own != nullptr && (own->status.phase == Phase::idle || (joins && own->status.has_body())))
    return &own->handle;
  Transaction& spare = take_spare();
  spare.is_detour = true;
  spare.status.note_event();
  if (own != nullptr) own->status.suspend();
  return &spare.handle;
}

[[gnu::noinline]] inline void finish_slowly(Transaction& tx) noexcept {
  tx.finish();
  if (tx.claims.horizon().running_out()) process().pool.renew_author(tx.handle);
  if (!std::exchange(tx.is_detour, false)) return;
  if (tx.host != nullptr) tx.host->status.resume();
  give_back(tx);
}

[[gnu::noinline]] inline void finish(Transaction& tx) noexcept {
  if (!tx.try_finish_quickly()) finish_slowly(tx);
}

template <bool Isolated, class Body>
PROUST_INLINE inline ResultOf<Body> run_body(Txn& txn, Body& body) {
  if (!Isolated || !tbb_isolation::needed()) [[likely]]
    return body(txn);
  // Unlike oneTBB's own tags, which are addresses, no later attempt shares it.
  const std::uint64_t tag =
      ~(Stamp{internals(txn).claims.horizon().self()} << serial_bits ^ internals(txn).journal.new_scope());
  return tbb_isolation::run(static_cast<std::intptr_t>(tag), [&]() -> ResultOf<Body> { return body(txn); });
}

template <bool Isolated, class Body>
PROUST_INLINE inline ResultOf<Body> run_outermost(Txn& txn, Body& body) {
  Transaction& tx = internals(txn);
  for (bool committed = false;; tx.restart()) {
    tx.begin();
    try {
      if constexpr (std::is_void_v<ResultOf<Body>>) {
        run_body<Isolated>(txn, body);
        committed = tx.commit();
        if (committed) return tx.announce_commit();
      } else {
        ResultOf<Body> result = run_body<Isolated>(txn, body);
        committed = tx.commit();
        if (committed) {
          tx.announce_commit();
          return static_cast<ResultOf<Body>&&>(result);
        }
      }
    } catch (...) {
      if (committed) throw;
      // In a doomed attempt this is Unwind, or whatever the body turned it into.
      if (tx.status.phase != Phase::doomed || caught_end_of_thread()) {
        tx.abandon();
        throw;
      }
    }
  }
}

enum class Kind { atomic, independent, irrevocable };

template <Kind kind, class Body>
PROUST_INLINE inline ResultOf<Body> run_transaction(Body& body) {
  constexpr bool joins = kind != Kind::independent;
  Txn* txn = current_txn();
  if (txn == nullptr || internals(*txn).status.phase != Phase::idle) [[unlikely]] {
    txn = find_txn(joins);
    if (joins && internals(*txn).status.phase != Phase::idle) return run_nested(*txn, body);
  }
  const struct Guard {
    PROUST_INLINE ~Guard() { finish(tx); }
    Transaction& tx;
  } guard{internals(*txn)};
  if (kind == Kind::irrevocable) guard.tx.take_priority();
  return run_outermost<(!joins || tbb_isolation::for_every_body)>(*txn, body);
}

}  // namespace detail

// Runs body(tx) as one transaction and returns its result. The body may run several times, and always sees a
// consistent state. An exception rolls it back and propagates. Inside another transaction it is a nested
// part, which an exception rolls back alone; a conflict restarts the outermost body.
//
// If a copy, a hash or an allocation throws
//   in a call, that call has had no effect. Only a throwing move of its result comes after the effect; to
//     catch that, make the call a nested part;
//   in the commit, all is undone before anyone can see it, and this throws;
//   in an undo, that object is poisoned (see Poisoned), and the others roll back as usual;
//   in moving the body's result out, the commit stands, and this throws.
//
// Threads need no registration, and may run transactions even in thread-local and pthread-key destructors. Up
// to 2^20 can exist at once, and each keeps 8 bytes for each other thread whose commits it has seen. Checking
// n locations is O(n), a nested rollback costs what it undoes, and a thread's later small transactions
// allocate nothing for the runtime.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> atomically(Body&& body) {
  return detail::run_transaction<detail::Kind::atomic>(body);
}

// Runs body(tx) as a nested part of the transaction that `txn` belongs to, which this thread must be running.
// Throws UsageError otherwise.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> atomically(Txn& txn, Body&& body) {
  if (&txn != detail::current_txn()) {
    throw UsageError("proust: a Txn was used outside the body of its transaction, or on another thread");
  }
  return detail::run_nested(txn, body);
}

// Like atomically, but never a nested part: once it returns it has committed, whatever becomes of a body that
// the thread is in. It does not see that body's updates, and runs again whenever that body does.
//
// Where it could wait for that body forever, it throws UsageError and changes nothing: on a retry with no
// deadline and, if that body holds locations, on becoming irrevocable or after 1,000 conflicts. A body holds
// locations if it is pessimistic, eager, irrevocable or very long, or has priority.
//
// On a oneTBB thread, the body runs inside tbb::this_task_arena::isolate, and is given only tasks that it
// spawned. Those must not use its Txn, and need `independently` too. A body that enters another arena must
// call isolate there itself. The module that starts the transaction must be linked with oneTBB, or loaded by
// a program that is. Compile every file with -DPROUST_ISOLATE_TBB_TASKS to isolate the bodies of atomically
// too. That is not the default, because an isolated body that waits for an older task hangs unless another
// thread is free.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> independently(Body&& body) {
  return detail::run_transaction<detail::Kind::independent>(body);
}

// Like atomically, but the body runs exactly once. Irrevocable transactions run one at a time, and those
// with priority queue behind them. Others go on unless they conflict. An exception still rolls it back.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> irrevocably(Body&& body) {
  const auto once = [&](Txn& txn) -> detail::ResultOf<Body> {
    txn.become_irrevocable();
    return body(txn);
  };
  return detail::run_transaction<detail::Kind::irrevocable>(once);
}

// Runs the first alternative that does not call retry, with no trace of those that did. If all do, so does
// this, and a change to what any of them used wakes the transaction.
template <std::invocable<Txn&> First, std::invocable<Txn&>... Rest>
std::common_type_t<detail::ResultOf<First>, detail::ResultOf<Rest>...> or_else(Txn& txn, First&& first,
                                                                               Rest&&... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return detail::run_nested(txn, first);
  } else {
    detail::Status& status = detail::in_body(txn).status;
    try {
      return detail::run_nested(txn, first);
    } catch (...) {
      if (status.phase != detail::Phase::doomed || status.cause != AbortCause::retry) throw;
      if (detail::caught_end_of_thread()) throw;
    }
    status.phase = detail::Phase::running;
    return or_else(txn, std::forward<Rest>(rest)...);
  }
}

}  // namespace proust::PROUST_BUILD
