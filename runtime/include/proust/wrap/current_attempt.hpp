#pragma once

#include <cstdint>

#include "proust/core/txn.hpp"

namespace proust::PROUST_BUILD {

// What a wrapper may know of the attempt that is calling it, and do to it. It is a handle, valid for as long
// as the attempt lasts, so an edit may keep one.
class CurrentAttempt {
 public:
  // Checks nothing. Object's members check that the attempt is running, as do arena() and waiting().
  explicit CurrentAttempt(Txn& txn) noexcept : tx_(&detail::internals(txn)) {}

  bool operator==(const CurrentAttempt&) const = default;

  // Memory that lasts until the attempt is over.
  [[nodiscard]] Arena& arena() const {
    tx_->status.expect_in_body();
    return tx_->arena;
  }

  // Whether this is the body of proust::snapshot, and if so the moment that it sees.
  [[nodiscard]] bool is_snapshot() const noexcept { return tx_->status.phase == detail::Phase::viewing; }
  [[nodiscard]] detail::Moment* moment() const noexcept { return is_snapshot() ? tx_->moment : nullptr; }

  // A small number that no other live thread has.
  [[nodiscard]] std::uint32_t thread() const noexcept { return tx_->claims.horizon().self(); }

  // What a look has copied ahead is good while these two are as they were. The first changes when the attempt
  // comes to see later commits, and the second with each edit on any object that is logged or rolled back.
  [[nodiscard]] std::uint64_t epoch() const noexcept { return tx_->claims.epoch(); }
  [[nodiscard]] const void* last_edit() const noexcept { return tx_->journal.mark(); }

  // An edit may absorb a later one while this is what it was when the edit was made.
  [[nodiscard]] std::uint64_t scope() const noexcept { return tx_->scope(); }

  // Whether one of the attempt's updates has used the location.
  [[nodiscard]] bool has_updated(detail::Location& location) const {
    tx_->claims.index_recent();
    const detail::Access* access = tx_->claims.accesses().find(&location);
    return access != nullptr && access->updating != detail::Sides::none;
  }

  // Whether a commit that the attempt cannot see yet has changed the location, or may be changing it.
  [[nodiscard]] bool sees_news_at(const detail::Location& location) const noexcept {
    using detail::Location;
    return (location.state.load() & (Location::opponents(detail::Sides::observes) | Location::split)) != 0 ||
           !tx_->claims.horizon().covers(location.last_modified.load(std::memory_order_acquire));
  }

  // Whether a call that observes the location can add no conflict to those that the attempt has already.
  [[nodiscard]] bool has_observed(detail::Location& location) const {
    tx_->claims.index_recent();
    const detail::Access* access = tx_->claims.accesses().find(&location);
    return access != nullptr && observes(access->used);
  }

  // Whether a ConflictLog notes each claim with the keys of its call, so that none may be left out.
  [[nodiscard]] bool is_noted() const noexcept { return tx_->claims.notes() != nullptr; }

  // Whether the function given to Object::call is running again, when its caller's variables are gone.
  [[nodiscard]] bool is_repeating() const noexcept { return tx_->repeats.repeating(); }

  // The latest call's argument points at data that its owner may free once that call has been rolled back.
  void note_borrowed_argument() const noexcept { tx_->repeats.note_borrowed_argument(); }

  // An attempt with priority may be irrevocable, and so must never be aborted.
  [[nodiscard]] bool has_priority() const noexcept { return tx_->manager.has_priority(); }

  // For work that is costly to repeat: the transaction gets priority before it has done it a third time.
  void note_costly_work() const noexcept { tx_->note_costly_work(); }

  // Aborts the attempt unless all that it has seen still holds. Never call it within a look.
  void validate() const { tx_->validate(); }

  // Aborts the attempt as a conflict does.
  [[noreturn]] void abort() const {
    if (is_snapshot()) detail::refuse_update_in_snapshot();
    tx_->status.unwind(AbortCause::stale);
  }

  // Who sleeps until, and who is woken by, the end of a state such as being empty.
  [[nodiscard]] detail::Waiting& waiting() const {
    tx_->status.expect_in_body();
    return tx_->waiting;
  }

 private:
  friend detail::Transaction& internals(CurrentAttempt attempt) noexcept { return *attempt.tx_; }

  detail::Transaction* tx_;
};

}  // namespace proust::PROUST_BUILD
