// Which Txn a thread is using.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/core/process.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

PROUST_PER_MODULE inline constinit thread_local ThreadState* cached_thread_state = nullptr;

PROUST_PER_MODULE [[gnu::noinline]] inline ThreadState* find_thread_state() noexcept {
  return cached_thread_state = &process().thread_state();
}

// Null until the thread's first transaction.
PROUST_PER_MODULE inline Txn*& current_txn() noexcept {
  ThreadState* state = cached_thread_state;
  if (state == nullptr) [[unlikely]]
    state = find_thread_state();
  return state->current;
}

inline Transaction* innermost_transaction() noexcept {
  Txn* current = current_txn();
  return current == nullptr ? nullptr : &internals(*current);
}

// Lends a second Txn to a thread whose own is busy or gone.
inline Transaction& take_spare() {
  Transaction& spare = internals(process().pool.borrow());
  spare.host = innermost_transaction();
  current_txn() = &spare.handle;
  return spare;
}

inline void give_back(Transaction& spare) noexcept {
  Transaction* const host = std::exchange(spare.host, nullptr);
  current_txn() = host == nullptr ? nullptr : &host->handle;
  process().pool.give_back(spare.handle);
}

class SpareTxn {
 public:
  SpareTxn() = default;
  SpareTxn(const SpareTxn&) = delete;
  SpareTxn& operator=(const SpareTxn&) = delete;
  ~SpareTxn() { give_back(spare_); }

 private:
  Transaction& spare_ = take_spare();
};

// Calls visit(Transaction&) for each attempt that is under way on this thread.
template <class Visit>
void for_each_open_attempt(Visit visit) noexcept {
  for (Transaction* tx = innermost_transaction(); tx != nullptr; tx = tx->host) {
    if (tx->status.phase != Phase::idle) visit(*tx);
  }
}

// A small number that tends to differ between live threads, to spread them over lanes.
inline std::size_t thread_number() noexcept {
  Txn*& current = current_txn();
  if (current != nullptr) [[likely]]
    return internals(*current).claims.horizon().self();
  return reinterpret_cast<std::uintptr_t>(&current) * golden_ratio >> 48;
}

inline std::size_t lane_count() noexcept { return process().lane_count; }

// The runtime that an object was made under. There is a second one only where modules cannot share theirs.
class Home {
 public:
  Home() = default;
  Home(const Home&) = delete;
  Home& operator=(const Home&) = delete;
  ~Home() { process().watch.forget(this); }

  // The start of every call on the object.
  PROUST_INLINE Transaction& enter(Txn& txn) const {
    reach(txn).status.expect_running();
    return internals(txn);
  }

  // The same, where the caller tests the attempt's phase, as a call that a snapshot may make does. A call
  // that claims passes describe(), which is sure to run while a ConflictLog is open.
  template <class Describe>
  PROUST_INLINE Transaction& reach(Txn& txn, Describe describe) const {
    if (internals(txn).unwatched.load(std::memory_order_relaxed) != static_cast<const Commons*>(process_) ||
        beacon.state.load(std::memory_order_relaxed) != process_) [[unlikely]] {
      check_slowly(txn);
      describe();
    }
    return internals(txn);
  }
  PROUST_INLINE Transaction& reach(Txn& txn) const {
    return reach(txn, [] {});
  }

 private:
  PROUST_PER_MODULE [[gnu::noinline]] void check_slowly(Txn& txn) const {
    if (&internals(txn).commons == process_ && &process() == process_) return;
    throw UsageError(
        "proust: this object or Txn comes from a library with a separate runtime: one loaded with dlmopen, "
        "stripped of .note.proust, or built with another version of Proust or of the standard library");
  }

  const Process* process_ = &process();
};

}  // namespace detail

// Totals over all threads, past and present, since the program began.
inline Statistics statistics() { return detail::process().pool.statistics(); }

}  // namespace proust::PROUST_BUILD
