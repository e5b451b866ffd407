#pragma once

#include <atomic>
#include <string_view>

#include "proust/core/claims.hpp"

namespace proust::PROUST_BUILD::detail {

// Follows a transaction's life for the open ConflictLogs. An attempt has notes from its first call that finds
// a log open.
class Scribe {
 public:
  Scribe(const Status& status, Claims& claims, Watch& watch, std::atomic<const void*>& unwatched) noexcept
      : status_(status), claims_(claims), notes_(watch, unwatched) {}

  // Begins the note of a call. Null unless a ConflictLog is open, and the body can claim.
  [[gnu::cold, gnu::noinline]] Notes* note_call(const void* object, std::string_view model,
                                                std::string_view method) {
    if (!take_notes()) return nullptr;
    notes_.begin_call({object, Text<31>(model), Text<31>(method)});
    return &notes_;
  }

  // A nested part leaves a name alone.
  [[gnu::cold, gnu::noinline]] void note_name(std::string_view name, bool nested) {
    if (take_notes() && !(nested && notes_.has_name())) notes_.set_name(name);
  }

  // Returns rescue(), which makes earlier calls again, perhaps in the middle of one.
  template <class Rescue>
  bool follow_rescue(Rescue rescue) noexcept {
    const bool noting = has_notes();
    if (noting) notes_.set_call_aside();
    const bool saved = rescue();
    if (noting) notes_.resume_call();
    if (noting && saved) notes_.drop_verdict();
    return saved;
  }

  void note_committing() noexcept {
    if (has_notes()) notes_.note_committing();
  }

  void note_commit() noexcept {
    if (has_notes()) notes_.end_attempt(claims_.horizon().last_written(), true);
  }

  void note_abort(AbortCause cause) noexcept {
    if (!has_notes()) return;
    notes_.end_attempt(claims_.horizon().last_written(), false);
    if (cause == AbortCause::stale || cause == AbortCause::locked) notes_.report_loss();
  }

  void finish() noexcept {
    if (notes_.has_name()) notes_.set_name({});
  }

 private:
  [[nodiscard]] bool has_notes() const noexcept { return claims_.notes() != nullptr; }

  bool take_notes() {
    if (status_.phase != Phase::running) return false;
    claims_.index_recent();  // which may throw, and so comes before there is a page to close
    if (!notes_.begin_attempt(claims_.horizon().last_written(), claims_.accesses().empty())) return false;
    if (!has_notes()) notes_.drop_verdict();
    claims_.take_notes(notes_);
    return true;
  }

  const Status& status_;
  Claims& claims_;
  Watch::Member notes_;
};

}  // namespace proust::PROUST_BUILD::detail
