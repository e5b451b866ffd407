// Compares results before aborting. When a location of a comparing object is stale, the attempt takes back
// the calls on all such objects and makes them again. If each gives the result it gave, the body would have
// done the same again, so the attempt goes on. docs/internals/protocol.md has the argument.
//
// An attempt aborts as if nothing were kept after `most_rounds` of this, once it has made `most_calls` such
// calls or one that cannot be repeated, once it has destroyed a comparing object, and at a check that a loan
// forces. A commit keeps what it holds while it repeats, so that it succeeds next time, unless it failed
// because of another holder. A map, hashed or ordered, keeps only its calls of `empty`; if another call has
// used the same location, a repeat leaves that claim in place (keep_final_claims).
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/core/claims.hpp"
#include "proust/core/journal.hpp"

namespace proust::PROUST_BUILD {

class Txn;

namespace detail {

// A call with its arguments and its result, as the base of a struct that has them.
struct KeptCall {
  bool (*gives_same_result)(const KeptCall&, Txn&);
  KeptCall* next;
  KeptCall* undone_from;  // set in the last call of a nested part that was rolled back: the part's first call
  Journal::Mark repeated_after;
};

// Where a nested part that is still running began.
struct PartStart {
  Journal::Mark record;
  KeptCall* call;
  std::size_t borrowed_arguments;
  PartStart* outer;
};

// The kept calls of one attempt, over all objects, in order.
class Repeats {
 public:
  static constexpr unsigned most_rounds = 16;  // in one attempt, so that contention still ends in priority
  static constexpr unsigned most_calls = 1U << 16;

  Repeats(Status& status, Claims& claims, Journal& journal) noexcept
      : status_(status), claims_(claims), journal_(journal) {}
  Repeats(const Repeats&) = delete;
  Repeats& operator=(const Repeats&) = delete;

  // A call is made of steps: the reads and updates of comparing objects.
  [[nodiscard]] bool in_call() const noexcept { return progress_ != Progress::no_call; }
  void begin_call() noexcept { progress_ = Progress::first_step; }
  void end_call() noexcept { progress_ = Progress::no_call; }
  void count_step() noexcept { in_call() ? void(progress_ = Progress::later_step) : give_up(); }

  // If so, a round of repeats would take back steps that the call under way relies on.
  [[nodiscard]] bool amid_call() const noexcept { return progress_ == Progress::later_step; }
  [[nodiscard]] bool repeating() const noexcept { return repeating_; }

  [[nodiscard]] bool has_room() const noexcept { return calls_ < most_calls; }
  [[nodiscard]] bool empty() const noexcept { return newest_ == &origin_ && !in_call(); }

  [[nodiscard]] KeptCall& newest() const noexcept { return *newest_; }

  // The body has learnt something that no repeat can check. From now on the attempt aborts as any other does.
  void give_up() noexcept { calls_ = most_calls; }

  // The latest call's argument points at data that its owner may free once that call has been rolled back.
  void note_borrowed_argument() noexcept { ++borrowed_arguments_; }

  // The call must live until clear().
  PROUST_INLINE void append(KeptCall& call, Txn& txn) noexcept {
    call.undone_from = nullptr;
    newest_->next = &call;
    newest_ = &call;
    txn_ = &txn;
    ++calls_;
  }

// GCC does not see that leave() takes the address back.
#pragma GCC diagnostic push
#if !defined(__clang__) && __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Wdangling-pointer"
#endif
  void enter(PartStart& part) noexcept {
    part = {journal_.mark(), newest_, borrowed_arguments_, innermost_};
    innermost_ = &part;
  }
#pragma GCC diagnostic pop
  void leave(const PartStart& part) noexcept { innermost_ = part.outer; }

  // The part's calls stay, because their results steered the body.
  void roll_back_to(const PartStart& part) noexcept {
    if (newest_ != part.call) newest_->undone_from = part.call->next;
    if (borrowed_arguments_ != part.borrowed_arguments) give_up();
  }

  // Call this after a failed validation. True means that the attempt is valid again.
  [[gnu::noinline]] bool rescue() noexcept {
    const Phase phase = status_.phase == Phase::finishing ? Phase::finishing : Phase::running;
    const Progress progress = progress_;
    bool valid = false;
    while (!valid && claims_.has_suspect() && has_room() && rounds_++ < most_rounds) {
      status_.phase = Phase::running;
      repeating_ = true;
      valid = try_round();
      repeating_ = false;
    }
    progress_ = progress;
    status_.phase = phase;
    journal_.new_scope();
    if (valid) return true;
    claims_.blame_suspect();
    give_up();
    return false;
  }

  void clear() noexcept {
    newest_ = &origin_;
    calls_ = rounds_ = 0;
  }

 private:
  enum class Progress : std::uint8_t { no_call, first_step, later_step };

  // If it fails and leaves a suspect, another round may succeed.
  bool try_round() noexcept {
    try {
      for (PartStart* part = innermost_; part != nullptr; part = part->outer)
        part->record = Journal::skip_repeatable(part->record);
      journal_.take_back_repeatable();
      Location& suspect = claims_.take_suspect();
      claims_.drop_repeatable();
      if (PROUST_RULE(validate_the_rest) && !claims_.try_validate()) return false;
      claims_.move_horizon();
      if (repeat_until(innermost_) && repeat_range(start_of(innermost_), newest_)) {
        return true;
      }
      Claims::blame(suspect);
    } catch (const Unwind&) {
      if (status_.cause == AbortCause::locked) return false;
    } catch (...) {  // from the user's code; the next attempt will report it, if it persists
      give_up();
    }
    status_.cause = AbortCause::stale;
    return false;
  }

  [[nodiscard]] const KeptCall* start_of(const PartStart* part) const noexcept {
    return part == nullptr ? &origin_ : part->call;
  }

  // Repeats the calls that precede the part, and puts their records where its rollback will leave them.
  bool repeat_until(PartStart* part) {
    if (part == nullptr) return true;
    if (!repeat_until(part->outer)) return false;
    Record* const before = journal_.mark();
    if (!repeat_range(start_of(part->outer), part->call)) return false;
    Record* const old_start = part->record;
    Record* const new_start =
        PROUST_RULE(keep_parts_apart) ? journal_.move_newest(before, old_start) : old_start;
    for (PartStart* inner = innermost_; inner != part->outer; inner = inner->outer) {
      if (inner->record == old_start) inner->record = new_start;
    }
    return true;
  }

  bool repeat_range(const KeptCall* done, const KeptCall* last) {
    while (done != last) {
      KeptCall& call = *done->next;
      journal_.new_scope();  // so that its edits are not merged with earlier ones
      begin_call();
      call.repeated_after = journal_.mark();
      const bool same = call.gives_same_result(call, *txn_);
      if (!same && (call.undone_from == nullptr || PROUST_RULE(compare_undone_calls))) return false;
      // Anything else that the call has changed, it has now changed twice.
      if (Journal::skip_repeatable(journal_.mark(), call.repeated_after) != call.repeated_after) return false;
      if (call.undone_from != nullptr) journal_.roll_back_to(call.undone_from->repeated_after);
      done = &call;
    }
    return true;
  }

  Status& status_;
  Claims& claims_;
  Journal& journal_;
  KeptCall origin_{};
  KeptCall* newest_ = &origin_;
  PartStart* innermost_ = nullptr;
  Txn* txn_ = nullptr;
  std::size_t borrowed_arguments_ = 0;
  unsigned calls_ = 0;
  unsigned rounds_ = 0;
  Progress progress_ = Progress::no_call;
  bool repeating_ = false;
};

}  // namespace detail
}  // namespace proust::PROUST_BUILD
