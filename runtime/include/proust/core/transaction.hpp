// The life cycle of a transaction. One of these serves a thread for all its transactions.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <new>
#include <optional>
#include <string_view>
#include <tuple>
#include <utility>

#include "proust/core/callbacks.hpp"
#include "proust/core/claims.hpp"
#include "proust/core/collector.hpp"
#include "proust/core/conflict_log/scribe.hpp"
#include "proust/core/journal.hpp"
#include "proust/core/locals.hpp"
#include "proust/core/repeats.hpp"
#include "proust/core/waiting.hpp"

namespace proust::PROUST_BUILD::detail {

struct Borrower;

class Transaction {
 public:
  Transaction(Txn& txn, Author self, Commons& shared)
      : unwatched(&shared),
        commons(shared),
        handle(txn),
        manager(self, shared.priority),
        claims(self, status, manager, shared) {}

  // The commons, or null while a ConflictLog is open. First, where a module of any version looks for them.
  std::atomic<const void*> unwatched;
  Commons& commons;
  Txn& handle;
  Status status;
  CommitGate::Pass pass{commons.gate};
  ContentionManager manager;
  Claims claims;
  Journal journal;
  Repeats repeats{status, claims, journal};
  Arena arena;
  Locals locals;
  Callbacks callbacks;
  Tally tally;
  Waiting waiting{status, commons.sleepers, arena};
  Transaction* host = nullptr;   // the one that this thread was busy with when it started this
  Borrower* borrower = nullptr;  // in the arena, once the attempt has a loan
  Moment* moment = nullptr;      // of a snapshot
  bool is_detour = false;        // its thread gives it back when it has finished

  // Keeps the result of make() for one object, until the attempt is over.
  template <class Make>
  PROUST_INLINE auto& add_local(const void* owner, Make make) {
    auto& local = arena.emplace(make);
    locals.add(owner, &local);
    return local;
  }

  [[nodiscard]] std::uint64_t scope() const noexcept { return journal.scope(); }
  [[nodiscard]] unsigned attempt() const noexcept { return restarts_ + 1; }
  [[nodiscard]] bool irrevocable() const noexcept { return irrevocable_; }

  // For a read that has found the attempt not to be running. It may go on only in a snapshot.
  [[nodiscard]] Moment& viewed() const {
    status.expect_in_body();
    return *moment;
  }

  // Whether a commit of this thread has started this transaction. A new Moment would wait for that commit.
  [[nodiscard]] bool is_within_a_commit() const noexcept {
    return host != nullptr && (host->pass.is_inside() || host->is_within_a_commit());
  }

  void about_to_change_shared_state() noexcept {
    dirty_ = true;
    status.note_event();
  }

  void begin() noexcept { status.phase = Phase::running; }

  void set_name(std::string_view name) {
    if (unwatched.load(std::memory_order_relaxed) == nullptr) [[unlikely]]
      scribe.note_name(name, innermost_ != nullptr);
  }

  // Moves the horizon past what Claims::admit() found. As validate().
  [[gnu::noinline]] void catch_up(unsigned round) {
    claims.prepare_to_catch_up(round);
    validate();
    claims.move_horizon();
  }

  // Returns false if it had to repeat calls, which replaces their edits. So never call it within a look.
  bool validate() {
    if (claims.try_validate()) return true;
    // Whoever began the call or the repeat under way catches this, and starts again.
    if (repeats.amid_call() || repeats.repeating() || !rescue()) status.unwind(status.cause);
    return false;
  }

  // For an exception from a call that was to be kept. Returns whether to make the call again.
  [[gnu::noinline]] bool recover_from_failed_call() noexcept {
    repeats.end_call();
    if (claims.has_suspect()) {
      if (rescue()) return true;
      status.phase = Phase::doomed;
    }
    repeats.give_up();
    return false;
  }

  // The wait would never end if the holder of priority were a host, or were waiting for one.
  void take_priority() {
    if (blocks_a_holder()) {
      throw UsageError(
          "proust: an independent transaction keeps conflicting or is irrevocable, while the body that "
          "started it holds locations; start it from tx.on_commit");
    }
    manager.take_priority();
    claims.start_holding_everything();
  }

  // For work that is costly to repeat: the transaction gets priority before it has done it a third time.
  void note_costly_work() noexcept {
    status.note_event();
    manager.count_conflicts((ContentionManager::conflicts_before_priority - 1) / 2);
  }

  void become_irrevocable() {
    if (!manager.has_priority() && status.phase != Phase::viewing) status.unwind(AbortCause::irrevocable);
    irrevocable_ = true;
    status.note_event();
  }

  [[noreturn]] void retry(Deadline deadline) {
    claims.index_recent();
    waiting.wake_at(deadline);
    status.unwind(AbortCause::retry);
  }

  // False means that the attempt must be restarted. If this throws, it must be abandoned.
  PROUST_INLINE bool commit() {
    if (status.phase != Phase::running) [[unlikely]]
      return false;
    status.phase = Phase::finishing;
    if ((claims.has_updates() || !journal.empty()) && !commit_updates()) return false;
    tally.count_commit();
    return true;
  }

  // Rolls a failed attempt back, and waits until the next one is worth making.
  [[gnu::noinline]] void restart() {
    const AbortCause cause = status.cause;
    status.note_event();
    ++restarts_;
    waiting.start();
    if (cause == AbortCause::retry) return sleep_until_change();
    if (status.phase == Phase::doomed) roll_back(cause);
    run_callbacks(false);
    clear_for_another_attempt();
    if (cause == AbortCause::irrevocable) return take_priority();
    const unsigned conflicts = manager.count_conflict();
    if (conflicts < ContentionManager::conflicts_before_priority ||
        (conflicts < conflicts_before_giving_up && blocks_a_holder())) {
      return manager.back_off();
    }
    take_priority();
    tally.count_escalation();
  }

  // Rolls back for an exception that is on its way to the caller. Exceptions from hooks are dropped.
  [[gnu::noinline]] void abandon() noexcept {
    roll_back(AbortCause::exception);
    manager.reset();
    waiting.finish();
    std::ignore = callbacks.run(false);
  }

  // Releases what a reader holds, rings the bells and runs the hooks.
  PROUST_INLINE void announce_commit() {
    if (!status.is_plain()) [[unlikely]]
      announce_slowly();
  }

  // The end of the transaction, however it went. Most leave only claims and edits, and need only the first.
  [[nodiscard]] PROUST_INLINE bool try_finish_quickly() noexcept {
    if (!status.is_plain() || arena.needs_cleaning()) [[unlikely]]
      return false;
    if (!claims.accesses().empty() || locals.has_several()) return rewind_out_of_line(), true;
    rewind();
    return true;
  }

  void finish() noexcept {
    if (status.is_eventful()) [[unlikely]]
      finish_events();
    clear_attempt();
    status = {};
  }

  // Where a nested part began, for as long as it runs.
  class Savepoint {
   public:
    explicit Savepoint(Transaction& tx) noexcept : tx_(tx) { tx.repeats.enter(start_); }
    Savepoint(const Savepoint&) = delete;
    Savepoint& operator=(const Savepoint&) = delete;
    ~Savepoint() {
      tx_.innermost_ = outer_;
      tx_.repeats.leave(start_);
    }

    // The claims stay: what the nested part saw decides what the rest does.
    void roll_back() const noexcept {
      tx_.journal.roll_back_to(start_.record);
      tx_.repeats.roll_back_to(start_);
      tx_.callbacks.roll_back_to(callbacks_);
      tx_.waiting.roll_back_part();
    }

   private:
    friend Transaction;

    Transaction& tx_;
    mutable PartStart start_{};  // repeats move it
    std::size_t callbacks_ = tx_.callbacks.mark();
    std::uint64_t scope_ = tx_.journal.new_scope();
    const Savepoint* outer_ = std::exchange(tx_.innermost_, this);
  };

  // Whether a nested rollback could still undo a record of the scope `later` and leave one of `earlier`.
  [[nodiscard]] bool may_roll_back_between(std::uint64_t earlier, std::uint64_t later) const noexcept {
    const Savepoint* part = innermost_;
    while (part != nullptr && part->scope_ > later) part = part->outer_;
    return part != nullptr && part->scope_ > earlier;
  }

 private:
  static constexpr unsigned conflicts_before_giving_up = 1000;

  template <class Condition>
  [[nodiscard]] bool blocks_a_body(Condition condition) const noexcept {
    for (const Transaction* below = host; below != nullptr; below = below->host) {
      if (below->status.phase == Phase::suspended && condition(*below)) return true;
    }
    return false;
  }

  [[nodiscard]] bool blocks_a_holder() const noexcept {
    return blocks_a_body(
        [](const Transaction& body) { return body.claims.holds_any() || body.manager.has_priority(); });
  }

  [[nodiscard]] const char* why_not_sleep() const noexcept {
    if (irrevocable_) return "proust: retry in an irrevocable transaction, which cannot run again";
    if (waiting.can_end_unaided()) return nullptr;
    if (!claims.any_alive()) return "proust: retry before reading anything, so nothing could end the wait";
    if (blocks_a_body([](const Transaction& /*body*/) { return true; })) {
      return "proust: retry in an independent transaction inside a body, which cannot commit until it "
             "returns";
    }
    return nullptr;
  }

  [[gnu::noinline]] bool rescue() noexcept {
    if (!claims.has_suspect()) return false;
    const std::size_t hooks = callbacks.mark();
    // A call that adds a hook cannot be repeated.
    if (!scribe.follow_rescue([&] { return repeats.rescue() && callbacks.mark() == hooks; })) return false;
    tally.count_saved_abort();
    return true;
  }

  [[gnu::noinline]] bool commit_updates() {
    if (!pass.enter() || !PROUST_RULE(validate_inside_the_gate)) [[unlikely]]
      return commit_watched();
    if (!claims.hold_updates_and_validate()) [[unlikely]]
      return rescue_or_roll_back() && commit_watched();
    install_and_release(nullptr);
    return true;
  }

  // The same for any commit, whoever is watching.
  [[gnu::noinline]] bool commit_watched() {
    scribe.note_committing();
    for (pass.enter_slowly(); !claims.hold_updates_and_validate(); pass.enter_slowly()) {
      if (!rescue_or_roll_back()) return false;
    }
    if (!PROUST_RULE(validate_inside_the_gate)) pass.leave(), pass.enter_slowly();
    install_and_release(commons.moments.first_open());
    return true;
  }

  [[gnu::noinline]] bool rescue_or_roll_back() noexcept {
    pass.leave();
    if (rescue()) return true;
    roll_back(status.cause);
    return false;
  }

  PROUST_INLINE void install_and_release(Moment* open_moments) {
    try {
      journal.install(open_moments);
    } catch (...) {
      about_to_change_shared_state();  // and has changed it back
      throw;
    }
    pass.leave();
    claims.release(Claims::Release::committed);
  }

  [[gnu::noinline]] void roll_back(AbortCause cause) noexcept {
    status.phase = Phase::finishing;
    pass.leave();
    journal.roll_back();
    claims.release(dirty_ ? Claims::Release::restored : Claims::Release::untouched);
    tally.count_abort(cause);
    scribe.note_abort(cause);
  }

  void sleep_until_change() {
    if (const char* mistake = why_not_sleep()) {
      abandon();
      throw UsageError(mistake);
    }
    // Before the rollback, whose own stamps could hide those of a commit that this attempt has missed.
    std::optional<Waiting::Sleeper> sleeper;
    try {
      sleeper.emplace(waiting, claims);
    } catch (const std::bad_alloc&) {
      abandon();
      throw;
    }
    roll_back(AbortCause::retry);
    manager.reset();
    sleeper->give_up_turns();
    for (Transaction* below = host; below != nullptr; below = below->host) below->waiting.stand_aside();
    run_callbacks(false);
    collector.settle();
    sleeper->sleep();
    sleeper.reset();
    clear_for_another_attempt();
  }

  [[gnu::noinline]] void announce_slowly() {
    if (!status.is_eventful()) return waiting.commit();
    if (claims.holds_any() && !claims.has_updates()) claims.release(Claims::Release::untouched);
    scribe.note_commit();
    waiting.commit();
    manager.reset();
    run_callbacks(true);
  }

  void run_callbacks(bool committed) {
    if (callbacks.empty()) return;
    if (const std::exception_ptr error = callbacks.run(committed)) std::rethrow_exception(error);
  }

  PROUST_INLINE void rewind() noexcept {
    clear_claims_and_edits();
    arena.rewind();
    status.phase = Phase::idle;
  }

  // Clearing a table may call a function, for which every transaction would otherwise save registers.
  [[gnu::noinline]] void rewind_out_of_line() noexcept { rewind(); }

  [[gnu::noinline]] void finish_events() noexcept {
    scribe.finish();
    manager.reset();
    waiting.finish();
    clear_events();
    restarts_ = 0;
  }

  void clear_for_another_attempt() noexcept {
    clear_events();
    clear_attempt();
    if (manager.has_priority()) claims.start_holding_everything();
  }

  void clear_events() noexcept {
    claims.clear_events();
    dirty_ = irrevocable_ = false;
  }

  void clear_attempt() noexcept {
    waiting.clear_attempt();
    clear_claims_and_edits();
    collector.collect();  // while the arena keeps alive the objects that the blocks came from
    arena.reset();
    collector.collect();
  }

  PROUST_INLINE void clear_claims_and_edits() noexcept {
    repeats.clear();
    journal.clear();
    borrower = nullptr;
    claims.clear();
    locals.clear();
  }

  const Savepoint* innermost_ = nullptr;
  unsigned restarts_ = 0;
  bool dirty_ = false;
  bool irrevocable_ = false;

 public:
  CommitGate::Pass cell_pass{commons.cell_gate};
  // Last, because they are large and most transactions do not use them.
  Scribe scribe{status, claims, commons.watch, unwatched};
  Collector collector{commons.readers};
};

}  // namespace proust::PROUST_BUILD::detail
