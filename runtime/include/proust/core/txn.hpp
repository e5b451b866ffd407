#pragma once

#include <chrono>
#include <memory>
#include <string_view>
#include <utility>
#include <version>
#ifdef __cpp_lib_jthread
#include <stop_token>
#endif

#include "proust/core/transaction.hpp"

namespace proust::PROUST_BUILD {

class Txn;

namespace detail {
inline Transaction& internals(Txn& txn) noexcept;
inline Transaction& running(Txn& txn);
inline Transaction& in_body(Txn& txn);  // running, or a snapshot
}  // namespace detail

// Proof that the caller is in a transaction. It is valid only in the body that got it, on that thread.
class alignas(2 * detail::cache_line) Txn {
 public:
  Txn(detail::Author self, detail::Commons& commons) : transaction_(*this, self, commons) {}
  Txn(const Txn&) = delete;
  Txn& operator=(const Txn&) = delete;

  // Rolls back, and sleeps until another transaction commits to something that this one has used. Throws
  // UsageError if the attempt is irrevocable, or has used nothing and so could never wake.
  //
  // A commit wakes all who sleep on a location, in no particular order, but a new element wakes about one of
  // those that found a queue or an ordered container empty. If that one's body or abort hook then blocks,
  // other than through retry, the next sleeper is delayed until the next element comes.
  //
  // pthread_cancel ends a thread here or in its body, and the transaction rolls back. In a hook or any other
  // wait, the request stays pending. This needs libstdc++ 12 or later; with libc++ the process ends.
  [[noreturn]] void retry() { detail::running(*this).retry(detail::Deadline::max()); }

#ifdef __cpp_lib_jthread
  // Like retry, but also wakes when a stop is requested. Once it has been, this just returns.
  void retry(const std::stop_token& stop) {
    detail::Transaction& tx = detail::running(*this);
    if (stop.stop_requested()) return;
    if (stop.stop_possible())
      tx.arena.emplace([&] { return std::stop_callback(stop, tx.waiting.interrupter()); });
    retry();
  }
#endif

  // Like retry, but also wakes at the deadline. Once the deadline has passed it just returns.
  void retry_until(std::chrono::steady_clock::time_point deadline) {
    if (std::chrono::steady_clock::now() < deadline) detail::running(*this).retry(deadline);
  }

  // Like retry_until, with the time counted from the transaction's first attempt.
  template <class Rep, class Period>
  void retry_for(std::chrono::duration<Rep, Period> time) {
    retry_until(detail::deadline_after(detail::running(*this).waiting.start(), time));
  }

  // Once this returns the body will not run again, so it may do I/O. The first call may restart the body.
  void become_irrevocable() { detail::in_body(*this).become_irrevocable(); }
  [[nodiscard]] bool is_irrevocable() const noexcept { return transaction_.irrevocable(); }

  // Calls hook() after the outermost transaction has committed and released everything. A hook may call
  // atomically. Abort hooks run first, the newest first, and then commit hooks, the oldest first. If one
  // throws, the others still run and a commit stands; atomically throws the body's exception, or else the
  // first hook's.
  template <class Hook>
  void on_commit(Hook&& hook) {
    add_hook(detail::Callbacks::When::commit, std::forward<Hook>(hook));
  }

  // Calls hook() at the end of this attempt, if the attempt or the nested part that asked was rolled back.
  template <class Hook>
  void on_abort(Hook&& hook) {
    add_hook(detail::Callbacks::When::abort, std::forward<Hook>(hook));
  }

  // Shares ownership until the attempt is over, for an object that the body uses and might otherwise destroy.
  void keep_alive(std::shared_ptr<const void> object) {
    detail::in_body(*this).arena.emplace([&] { return std::move(object); });
  }

  // Like std::make_shared, and the object lives at least until the attempt is over.
  template <class T, class... Args>
  [[nodiscard]] std::shared_ptr<T> make(Args&&... args) {
    auto object = std::make_shared<T>(std::forward<Args>(args)...);
    keep_alive(object);
    return object;
  }

  // What a ConflictLog calls this transaction; it copies up to 47 bytes. In a nested part, this names only a
  // transaction that has no name yet. With no log open it does nothing.
  void name(std::string_view name) { detail::in_body(*this).set_name(name); }

  // 1 in the first run of the body, 2 in the second, and so on.
  [[nodiscard]] unsigned attempt() const noexcept { return transaction_.attempt(); }

 private:
  friend detail::Transaction& detail::internals(Txn& txn) noexcept;

  template <class Hook>
  void add_hook(detail::Callbacks::When when, Hook&& hook) {
    detail::in_body(*this).callbacks.add(transaction_.arena, when, std::forward<Hook>(hook));
    transaction_.status.note_event();
  }

  detail::Transaction transaction_;
};

namespace detail {

inline Transaction& internals(Txn& txn) noexcept { return txn.transaction_; }

inline Transaction& in_body(Txn& txn) {
  internals(txn).status.expect_in_body();
  return internals(txn);
}

inline Transaction& running(Txn& txn) {
  internals(txn).status.expect_running();
  return internals(txn);
}

}  // namespace detail
}  // namespace proust::PROUST_BUILD
