// A key or an element may point at data that its owner frees as soon as its removal has committed. Another
// attempt may have been handed that element and not yet know that it is doomed. So the attempt takes a loan
// before it looks, a removal recalls the loans, and a recalled attempt validates before it next runs a hash,
// an equality or a comparator. A removal waits only for such a run, never for a body.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <type_traits>
#include <utility>

#include "proust/containers/when_busy.hpp"
#include "proust/core/per_lane.hpp"
#include "proust/core/txn.hpp"
#include "proust/support/latch.hpp"
#include "proust/wrap/shield.hpp"

namespace proust::PROUST_BUILD::detail {

PROUST_INLINE inline void note_borrowed(CurrentAttempt attempt, std::uint32_t number) noexcept {
  if (Borrower* borrower = internals(attempt).borrower) borrower->note(number);
}

// Some of an object's elements, and the attempts that may have been handed one of them.
class Lender {
 public:
  Lender() = default;
  Lender(const Lender&) = delete;
  Lender& operator=(const Lender&) = delete;
  ~Lender() {
    if (first_.load() == nullptr) return;
    // Another object may come to have this address.
    for_each_open_attempt([this](Transaction& tx) { tx.locals.remove(this); });
    while (Loan* loan = first_.load()) unlink(*loan);
  }

  // Call this before the look, and outside shielded(). The loan lasts as long as the attempt. Returns
  // whether it is new.
  bool lend_to(Txn& txn) {
    Transaction& tx = running(txn);
    if (tx.locals.find<Loan>(this) != nullptr) return false;
    if (tx.borrower == nullptr)
      tx.borrower = &tx.arena.emplace([&] { return Borrower{CurrentAttempt(txn)}; });
    link(tx.add_local(this, [&] { return Loan(*tx.borrower); }));
    return true;
  }

  // Ends a new loan under which nothing was handed out, so that removals need not visit idle consumers.
  void take_back(Txn& txn) noexcept {
    Transaction& tx = internals(txn);
    unlink(*tx.locals.find<Loan>(this));
    tx.locals.remove(this);
  }

  // Call this after a removal, while its locations are still held, so that a validation cannot miss it.
  // The predicate is for an object that has called note_borrowed() for each element that it handed out.
  template <class Predicate = std::nullptr_t>
  void recall(CurrentAttempt remover, [[maybe_unused]] const Predicate& is_removed = nullptr) noexcept {
    if (first_.load() == nullptr) return;
    const std::lock_guard lock(latch_);
    for (const Loan* loan = first_.load(); loan != nullptr; loan = loan->next) {
      if (loan->borrower.attempt == remover) continue;
      if constexpr (!std::is_null_pointer_v<Predicate>) {
        if (!loan->borrower.may_have(is_removed)) continue;
      }
      const std::lock_guard pause(loan->borrower.latch);
      loan->borrower.recalled = true;
    }
  }

 private:
  struct Loan {
    explicit Loan(Borrower& holder) : borrower(holder) {}
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() {
      if (lender != nullptr) lender->unlink(*this);
    }

    Borrower& borrower;
    Lender* lender = nullptr;
    Loan* previous = nullptr;
    Loan* next = nullptr;
  };

  void link(Loan& loan) noexcept {
    const std::lock_guard lock(latch_);
    loan.lender = this;
    loan.previous = nullptr;
    loan.next = first_.load();
    if (loan.next != nullptr) loan.next->previous = &loan;
    first_.store(&loan, std::memory_order_release);
  }

  void unlink(Loan& loan) noexcept {
    const std::lock_guard lock(latch_);
    loan.lender = nullptr;
    if (loan.next != nullptr) loan.next->previous = loan.previous;
    if (loan.previous != nullptr) {
      loan.previous->next = loan.next;
    } else {
      first_.store(loan.next, std::memory_order_release);
    }
  }

  Latch latch_;
  std::atomic<Loan*> first_{nullptr};
};

// The loans of a queue. Those who take an element meet at its front anyway, but those who only look do not.
class QueueLenders {
 public:
  [[nodiscard]] Lender& for_taking() noexcept { return common_; }
  [[nodiscard]] Lender& for_looking() noexcept {
    const PerLane<Lender>* lanes = lanes_.use();
    return lanes == nullptr ? common_ : lanes->mine();
  }

  void recall(CurrentAttempt remover) noexcept {
    common_.recall(remover);
    if (const PerLane<Lender>* lanes = lanes_.get()) {
      for (Lender& lender : *lanes) lender.recall(remover);
    }
  }

 private:
  alignas(cache_line) Lender common_;
  WhenBusy<PerLane<Lender>> lanes_;
};

// Makes a function run under a Shield.
template <bool needed, class Function>
PROUST_INLINE inline auto shielded([[maybe_unused]] Txn& txn, Function function) {
  if constexpr (needed) {
    return [&txn, function](const auto&... args) {
      const Shield shield(txn);
      return function(args...);
    };
  } else {
    return function;
  }
}

}  // namespace proust::PROUST_BUILD::detail
