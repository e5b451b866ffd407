// Gives each thread a Txn, and takes it back for reuse when the thread ends.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>
#include <vector>

#include "proust/core/txn.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

class TxnPool {
 public:
  // Never destroyed: threads and static destructors may run transactions after main returns.
  static TxnPool& instance() {
    static auto* const pool = new TxnPool;
    return *pool;
  }

  Txn& take() {
    const std::lock_guard lock(mutex_);
    if (free_.empty()) {
      if (free_.capacity() <= all_.size()) free_.reserve(2 * all_.size() + 1);
      return *all_.emplace_back(std::make_unique<Txn>(next_author()));
    }
    std::pop_heap(free_.begin(), free_.end(), higher_author);
    Txn& txn = *free_.back();
    free_.pop_back();
    return txn;
  }

  void give_back(Txn& txn) noexcept {
    const std::lock_guard lock(mutex_);
    free_.push_back(&txn);
    std::push_heap(free_.begin(), free_.end(), higher_author);
  }

  [[gnu::noinline]] void renew_author(Txn& txn) {
    const std::lock_guard lock(mutex_);
    internals(txn).claims.horizon().sign_as(next_author());
  }

  Statistics statistics() {
    const std::lock_guard lock(mutex_);
    Statistics total;
    for (const auto& txn : all_) internals(*txn).tally.add_to(total);
    return total;
  }

 private:
  // The lowest numbers go out first, which spreads the live threads evenly over lanes.
  static bool higher_author(Txn* a, Txn* b) noexcept {
    return internals(*a).claims.horizon().self() > internals(*b).claims.horizon().self();
  }

  Author next_author() {
    if (last_author_ + 1 == author_limit) throw std::length_error("proust: over a million threads at once");
    return ++last_author_;
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Txn>> all_;
  std::vector<Txn*> free_;
  Author last_author_ = system_author;
};

inline constinit thread_local Txn* current_txn = nullptr;

// Sets current_txn for the rest of the thread's life, unless the thread is already shutting down.
[[gnu::noinline]] inline void attach_thread() {
  static constinit thread_local bool detached = false;
  struct Attachment {
    Txn& txn = TxnPool::instance().take();
    ~Attachment() {
      detached = true;
      current_txn = nullptr;
      // A thread that calls exit() inside a transaction ends with its Txn in use.
      if (internals(txn).status.phase == Phase::idle) TxnPool::instance().give_back(txn);
    }
  };
  if (detached) return;
  static thread_local Attachment attachment;
  current_txn = &attachment.txn;
}

// Lends a second Txn to a thread whose own is busy running hooks and destructors, or is gone.
class SpareTxn {
 public:
  SpareTxn() : previous_(std::exchange(current_txn, &TxnPool::instance().take())) {}
  SpareTxn(const SpareTxn&) = delete;
  SpareTxn& operator=(const SpareTxn&) = delete;
  ~SpareTxn() { TxnPool::instance().give_back(*std::exchange(current_txn, previous_)); }

 private:
  Txn* previous_;
};

// A small number that tends to differ between live threads, to spread them over lanes.
inline std::size_t thread_number() noexcept {
  if (current_txn != nullptr) [[likely]]
    return internals(*current_txn).claims.horizon().self();
  static constinit std::atomic<std::size_t> outsiders{0};
  static thread_local const std::size_t number = outsiders.fetch_add(1, std::memory_order_relaxed);
  return number;
}

}  // namespace detail

// Totals over all threads, past and present, since the program began.
inline Statistics statistics() { return detail::TxnPool::instance().statistics(); }

}  // namespace proust::PROUST_BUILD
