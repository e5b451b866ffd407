#pragma once

#include <concepts>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/core/threads.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

template <class Body>
using ResultOf = std::invoke_result_t<Body&, Txn&>;

template <class Body>
ResultOf<Body> run_nested(Txn& txn, Body& body) {
  Transaction& tx = running(txn);
  const Transaction::Savepoint savepoint = tx.save();
  try {
    if constexpr (std::is_void_v<ResultOf<Body>>) {
      body(txn);
      tx.status.expect_running();
    } else {
      ResultOf<Body> result = body(txn);
      tx.status.expect_running();
      return static_cast<ResultOf<Body>&&>(result);
    }
  } catch (...) {
    tx.roll_back_to(savepoint);
    throw;
  }
}

// Finds the Txn for one call of atomically, and tidies it afterwards.
class Session {
 public:
  Session() {
    if (current_txn == nullptr || internals(*current_txn).status.phase != Phase::idle) [[unlikely]]
      find_txn();
    txn_ = current_txn;
    if (!nested_ && internals(*txn_).claims.horizon().running_out()) [[unlikely]] {
      TxnPool::instance().renew_author(*txn_);
    }
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    if (!nested_) internals(*txn_).finish();
  }

  [[nodiscard]] Txn& txn() const noexcept { return *txn_; }
  [[nodiscard]] bool nested() const noexcept { return nested_; }

 private:
  [[gnu::noinline]] void find_txn() {
    if (current_txn == nullptr) attach_thread();
    const Phase phase = current_txn == nullptr ? Phase::finishing : internals(*current_txn).status.phase;
    nested_ = phase == Phase::running || phase == Phase::doomed;
    if (phase == Phase::finishing) spare_.emplace();
  }

  std::optional<SpareTxn> spare_;
  Txn* txn_ = nullptr;
  bool nested_ = false;
};

template <class Body>
ResultOf<Body> run_outermost(Txn& txn, Body& body) {
  Transaction& tx = internals(txn);
  for (bool committed = false;; tx.restart()) {
    tx.begin();
    try {
      if constexpr (std::is_void_v<ResultOf<Body>>) {
        body(txn);
        committed = tx.commit();
        if (committed) return tx.run_callbacks();
      } else {
        ResultOf<Body> result = body(txn);
        committed = tx.commit();
        if (committed) {
          tx.run_callbacks();
          return static_cast<ResultOf<Body>&&>(result);
        }
      }
    } catch (...) {
      if (committed) throw;
      // In a doomed attempt this is Unwind, or whatever the body turned it into.
      if (tx.status.phase != Phase::doomed) {
        tx.abandon();
        throw;
      }
    }
  }
}

}  // namespace detail

// Runs body(tx) as one transaction and returns its result. The body may run several times, and always sees a
// consistent state. An exception rolls it back and propagates. Inside another transaction it is a nested
// part, which an exception rolls back alone.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> atomically(Body&& body) {
  const detail::Session session;
  if (session.nested()) [[unlikely]]
    return detail::run_nested(session.txn(), body);
  return detail::run_outermost(session.txn(), body);
}

// Like atomically, but the body runs exactly once. Irrevocable transactions run one at a time; others go on.
template <std::invocable<Txn&> Body>
detail::ResultOf<Body> irrevocably(Body&& body) {
  const auto once = [&](Txn& txn) -> detail::ResultOf<Body> {
    txn.become_irrevocable();
    return body(txn);
  };
  const detail::Session session;
  if (session.nested()) return detail::run_nested(session.txn(), once);
  detail::internals(session.txn()).manager.take_priority();
  return detail::run_outermost(session.txn(), once);
}

// Runs the first alternative that does not call retry, with no trace of those that did. If all do, so does
// this, and a change to what any of them used wakes the transaction.
template <std::invocable<Txn&> First, std::invocable<Txn&>... Rest>
std::common_type_t<detail::ResultOf<First>, detail::ResultOf<Rest>...> or_else(Txn& txn, First&& first,
                                                                               Rest&&... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return detail::run_nested(txn, first);
  } else {
    detail::Status& status = detail::running(txn).status;
    try {
      return detail::run_nested(txn, first);
    } catch (...) {
      if (status.phase != detail::Phase::doomed || status.cause != AbortCause::retry) throw;
    }
    status.phase = detail::Phase::running;
    return or_else(txn, std::forward<Rest>(rest)...);
  }
}

}  // namespace proust::PROUST_BUILD
