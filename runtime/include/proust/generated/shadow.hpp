// An attempt's pending calls on one generated object, and their commit.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/core/transaction.hpp"
#include "proust/generated/view.hpp"

namespace proust::PROUST_BUILD::generated {

class Shadow;

// A method with its arguments. It may run several times, and puts its result in `result` unless that is null.
struct Call {
  template <class Method>
  explicit Call(const Method& own) noexcept : method_(&own), run_(&run_as<Method>) {}

  void operator()(View& view, void* result) const { run_(method_, view, result); }

 private:
  template <class Method, class Result = std::invoke_result_t<const Method&, View&>>
  static void run_as(const void* method, View& view, [[maybe_unused]] void* result) {
    if constexpr (std::is_void_v<Result>) {
      (*static_cast<const Method*>(method))(view);
    } else {
      Result own = (*static_cast<const Method*>(method))(view);
      if (result != nullptr) *static_cast<Result*>(result) = std::move(own);
    }
  }

  const void* method_;
  void (*run_)(const void*, View&, void*);
};

// A call that may change the object. proust::Object treats it as an edit.
struct LoggedCall {
  // The call only joins the commit here. Nothing is written before the steps of all other objects have
  // succeeded, so there is nothing to undo.
  void apply(const Latches& latches) const;
  static void undo(const Latches& /*latches*/) noexcept {}

  Call run;
  detail::Transaction* tx;
  Trace trace;  // its own until it is remembered, and from then on that of the calls before it
  Shadow* shadow = nullptr;
  LoggedCall* older = nullptr;
  LoggedCall* newer = nullptr;
};

// The one state on which a long attempt runs its calls, whatever commuting commits come after it.
struct Pin {
  explicit Pin(detail::Transaction& tx)
      : horizon(tx.claims.horizon()), epoch(tx.claims.epoch()), moment(tx.commons.moments, /*is_pin=*/true) {}

  detail::Horizon horizon;  // these two are the attempt's when it began
  std::uint64_t epoch;
  detail::Moment moment;
};

// The log of calls, and the trace that they left. Commuting calls may change what the trace has read; the log
// is then run again, so the trace is only a cache.
class Shadow {
 public:
  Shadow(const Latches& latches, Arena& arena) noexcept : latches_(latches), arena_(arena) {}

  [[nodiscard]] bool empty() const noexcept { return newest_ == nullptr; }
  [[nodiscard]] bool complete() const noexcept { return complete_; }
  [[nodiscard]] const Trace& trace() const noexcept { return trace_; }
  [[nodiscard]] const WriteIndex& pending() const noexcept { return pending_; }
  void confirm(std::uint64_t epoch) const noexcept { trace_.epoch = epoch; }

  // Counts the work of keeping the trace up to date, and says when a pin would be cheaper.
  void spend(std::size_t checks) const noexcept { budget_.spend(checks); }
  [[nodiscard]] bool is_costly() const noexcept { return budget_.exhausted(trace_.write_count); }

  // Null unless the trace is of a pin's state.
  [[nodiscard]] const Pin* pin() const noexcept { return pin_ == nullptr ? nullptr : &**pin_; }
  void pin_anew(detail::Transaction& tx) const {
    complete_ = false;
    std::optional<Pin>* pin = std::exchange(pin_, nullptr);
    if (pin == nullptr) pin = &arena_.emplace([] { return std::optional<Pin>(); });
    pin->emplace(tx);
    pin_ = pin;
  }

  PROUST_INLINE void remember(LoggedCall& call) {
    pending_.extend_to(call.trace, arena_);
    std::swap(trace_, call.trace);
    call.shadow = this;
    call.older = std::exchange(newest_, &call);
    (call.older == nullptr ? oldest_ : call.older->newer) = &call;
  }

  void forget(LoggedCall& call) noexcept {
    newest_ = call.older;
    (newest_ == nullptr ? oldest_ : newest_->newer) = nullptr;
    if (newest_ == nullptr) {
      drop_trace();
      complete_ = true;
      budget_.reset();
      if (pin_ != nullptr) std::exchange(pin_, nullptr)->reset();
    } else if (complete_) {
      pending_.cut_back_to(call.trace);
      trace_ = {call.trace.reads, call.trace.writes, call.trace.write_count, trace_.epoch};
    }
  }

  // Runs the log again. Call finish_replay() once that is known to have seen one state.
  [[gnu::noinline]] void replay(detail::Transaction& tx, Source source) const {
    complete_ = false;
    spend(checks_in_a_write * trace_.write_count);
    drop_trace();
    View view(tx.claims.horizon(), replay_arena(), latches_);
    for (LoggedCall* call = oldest_; call != nullptr; call = call->newer) {
      call->trace = trace_;
      view.start(trace_, &pending_, source);
      call->run(view, nullptr);
      pending_.extend_to(view.trace(), arena_);
      trace_ = view.trace();
    }
  }
  void finish_replay() const noexcept { complete_ = true; }

 private:
  friend class Commit;

  static constexpr std::size_t checks_in_a_write = 8;

  void drop_trace() const noexcept {
    pending_.cut_back_to({});
    trace_ = {};
  }

  // Each replay makes a whole new trace. If there are many, each takes the place of the one before.
  Arena& replay_arena() const {
    if (++replays_ <= detail::hooks::threshold(4)) return arena_;
    if (replay_arena_ == nullptr) replay_arena_ = &arena_.emplace([] { return Arena(); });
    replay_arena_->reset();
    return *replay_arena_;
  }

  const Latches& latches_;
  Arena& arena_;
  mutable Arena* replay_arena_ = nullptr;
  mutable std::size_t replays_ = 0;
  LoggedCall* oldest_ = nullptr;
  LoggedCall* newest_ = nullptr;
  Shadow* next_in_commit_ = nullptr;
  mutable detail::ValidationBudget budget_;
  mutable std::optional<Pin>* pin_ = nullptr;
  mutable Trace trace_;
  mutable WriteIndex pending_;
  mutable bool complete_ = true;  // false after a replay that did not end well
};

// The last step of a commit, which makes the calls on all generated objects at once. A model need have no
// inverses, and an old value cannot be put back once a commuting call has run. So this finds out whether
// every value fits before it writes any, under latches that it keeps until it has written all.
class Commit : public detail::Record {
 public:
  explicit Commit(detail::Transaction& tx) noexcept : tx_(tx) {}

  static void join(detail::Transaction& tx, Shadow& shadow) {
    if (has_every_step(shadow, tx.journal)) {
      Commit alone(tx);
      alone.shadows_ = &shadow;
      return alone.install();
    }
    const void* const owner = &tx.locals.owners().of_generated_commit;
    auto* commit = tx.locals.find<Commit>(owner);
    if (commit == nullptr) {
      commit = &tx.add_local(owner, [&tx] { return Commit(tx); });
      tx.journal.append(*commit);  // the journal is being installed, and comes to this last
    }
    shadow.next_in_commit_ = std::exchange(commit->shadows_, &shadow);
  }

  void install() {
    tx_.cell_pass.enter_slowly();
    const struct Leave {
      ~Leave() { pass.leave(); }
      detail::CommitGate::Pass& pass;
    } leave{tx_.cell_pass};
    LatchSet latches(tx_.claims.horizon().self());
    hold_writes(latches);
    if (latches.lacks_any() || !is_valid(latches)) [[unlikely]]
      make_valid(latches);
    for_each_shadow([](const Shadow& shadow) { shadow.latches_.expect_healthy(); });
    const detail::Moments& moments = tx_.commons.moments;
    if (moments.first_open() != nullptr || moments.first_pin() != nullptr) [[unlikely]]
      keep_old_values(moments);
    latches.sign(tx_.claims.horizon().next_stamp());
    const Write* reached = nullptr;
    try {
      for_each_shadow([&reached](const Shadow& shadow) {
        for (Write* write = shadow.trace_.writes; write != nullptr; write = write->older) {
          reached = write;
          write->actions->exchange(*write, shadow.pending_);
        }
      });
    } catch (...) {
      restore_before(reached);
      throw;
    }
  }

  // No step comes after this one. If one did and failed, the writes could not be taken back.
  void uninstall() noexcept {
    for_each_shadow([](const Shadow& shadow) { shadow.latches_.poison(); });
  }
  static void rollback() noexcept {}

 private:
  // Whether the journal holds nothing but this shadow's calls. Each call has one record, and the journal's
  // first record belongs to no call.
  static bool has_every_step(const Shadow& shadow, const detail::Journal& journal) noexcept {
    const Record* record = journal.mark();
    for (const LoggedCall* call = shadow.newest_; call != nullptr; call = call->older) record = record->older;
    return record->older == nullptr;
  }

  template <class Visit>
  void for_each_shadow(Visit visit) const {
    for (const Shadow* shadow = shadows_; shadow != nullptr; shadow = shadow->next_in_commit_) visit(*shadow);
  }

  PROUST_INLINE void hold_writes(LatchSet& latches) const {
    for (const Shadow* shadow = shadows_; shadow != nullptr; shadow = shadow->next_in_commit_) {
      for (const Write* write = shadow->trace_.writes; write != nullptr; write = write->older)
        latches.need(*write->latch, true);
    }
  }

  // Whether all that the traces have read is still so. If it is, the commit takes effect now. What it only
  // reads it does not latch, so those lines stay shared.
  PROUST_INLINE bool is_valid(const LatchSet& latches) {
    for (const Shadow* shadow = shadows_; shadow != nullptr; shadow = shadow->next_in_commit_) {
      if (!shadow->complete_ || (shadow->pin_ != nullptr && PROUST_RULE(replay_after_a_pin))) return false;
      for (const Read* read = shadow->trace_.reads; read != nullptr; read = read->older) {
        const Stamp now = latches.peek(*read->latch);
        if (now == read->stamp) continue;
        busy_ = CellLatch::is_mark(now) ? read->latch : nullptr;
        return false;
      }
    }
    return true;
  }

  // A replay latches what it reads. If each commit that met such a latch replayed too, that would never end.
  [[gnu::noinline]] void make_valid(LatchSet& latches) {
    if (latches.lacks_any() || busy_ != nullptr) {
      latches.wait(busy_);
      if (is_valid(latches)) return;
    }
    if (!PROUST_RULE(replay_at_commit)) return;
    latches.run_covered([&] {
      for_each_shadow([&](const Shadow& shadow) { shadow.replay(tx_, {.held = &latches}); });
      hold_writes(latches);
    });
  }

  [[gnu::noinline]] void keep_old_values(const detail::Moments& moments) const {
    const auto keep_for = [this](detail::Moment& moment) {
      for_each_shadow([&moment](const Shadow& shadow) {
        for (const Write* write = shadow.trace_.writes; write != nullptr; write = write->older)
          write->actions->keep(*write, moment);
      });
    };
    for (detail::Moment* first : {moments.first_open(), moments.first_pin()}) {
      for (detail::Moment* each = first; each != nullptr && PROUST_RULE(keep_old_cells);
           each = each->next_open())
        each->try_to_keep([&] { keep_for(*each); });
    }
  }

  // Undoes the writes before one that ran out of memory. The latches are still held, so the old values are
  // the right ones.
  [[gnu::noinline]] void restore_before(const Write* failed) const noexcept {
    for (const Shadow* shadow = shadows_; shadow != nullptr; shadow = shadow->next_in_commit_) {
      for (Write* write = shadow->trace_.writes; write != nullptr; write = write->older) {
        if (write == failed) return;
        try {
          write->actions->exchange(*write, shadow->pending_);
        } catch (...) {
          shadow->latches_.poison();
        }
      }
    }
  }

  detail::Transaction& tx_;
  Shadow* shadows_ = nullptr;
  const CellLatch* busy_ = nullptr;  // the latch that is_valid() found in other hands
};

inline void LoggedCall::apply(const Latches& /*latches*/) const {
  if (older == nullptr) Commit::join(*tx, *shadow);
}

}  // namespace proust::PROUST_BUILD::generated
