// What a transaction that calls retry waits for, and whom a commit must wake besides the sleepers on its
// locations.
//
// No wake-up is lost. A sleeper lists a ticket for each location that it used, marks the locations as
// watched, and only then checks that none has changed. A commit that releases a watched location wakes its
// sleepers.
//
// A sleeper that only found a queue empty waits on the queue's bell instead. A commit that adds an element
// wakes the longest sleeper there, who now has a turn. When that transaction commits, sleeps or throws, it
// passes the turn on (pass_turns), unless it has seen or left the queue empty outside a rolled-back part
// (doubt_undone_calls). So while a queue has an element and sleepers, one of them has a turn, whatever their
// bodies test. A full Queue has a bell for producers in the same way, and an ordered container rings its bell
// only for an insertion that found it empty. Whether a Queue is closed is a Ref, so closing wakes everyone.
//
// A hook or an independent transaction may itself sleep. The transactions beneath it on that thread then pass
// their turns on, and their tickets stand aside: whoever calls one also calls the next.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "proust/core/claims.hpp"
#include "proust/core/sleepers.hpp"
#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::detail {

// Stands for the end of one dull state of an object, such as being empty. A transaction that has learnt
// nothing of the object but that it is in this state sleeps on the bell, in place of the object's locations.
// Each commit that may end the state gives one sleeper a turn, which it passes on unless it finds the state
// restored.
struct Bell {
  mutable Location line;  // never held or stamped
};

class Waiting {
 public:
  using ListLocations = void (*)(const void* object, std::vector<Location*>& into);

  Waiting(Status& status, Sleepers& sleepers, Arena& arena)
      : status_(status), sleepers_(sleepers), arena_(arena) {}

  // The attempt is about to make a call that may end the bell's state.
  PROUST_INLINE void ring_on_commit(const Bell& bell) { use(bell).rings = true; }

  // A result has told the attempt that the object, with the attempt's updates, is in the bell's state.
  void found(const Bell& bell, const void* object, ListLocations list_locations) {
    Use& entry = use(bell);
    entry.object = object;
    entry.list_locations = list_locations;
    restored(bell);
  }

  // A call has told the attempt more than the bell's state implies.
  void learnt_more_than(const Bell& bell) { use(bell).insufficient = true; }

  // The latest call leaves the object in the bell's state. This matters only to one who has a turn.
  void restored(const Bell& bell) noexcept { restored_ = &bell.line; }
  [[nodiscard]] bool has_turn() const noexcept { return !turns_.empty(); }

  // A rollback may have taken back the call that restored a state.
  void roll_back_part() noexcept {
    if (PROUST_RULE(doubt_undone_calls)) restored_ = nullptr;
  }

  // The bell is being destroyed.
  void forget(const Bell& bell) noexcept {
    if (Use* entry = uses_.find(&bell)) *entry = {&bell};
    restored_ = nullptr;
  }

  // Call this once the locations are released.
  void commit() noexcept {
    for (const Use& entry : uses_) {
      hooks::step();
      if (entry.rings && (entry.key->line.state.load() & Location::watched) != 0)
        sleepers_.wake_first_on(entry.key->line);
    }
    if (!has_turn()) return;
    std::erase(turns_, restored_);
    pass_turns();
  }

  // The moment from which retry_for counts: the first call of this in the transaction.
  Deadline start() noexcept {
    if (!start_) start_ = std::chrono::steady_clock::now();
    status_.note_event();
    return *start_;
  }

  void wake_at(Deadline deadline) noexcept {
    wake_at_ = std::min(wake_at_, deadline);
    status_.note_event();
  }

  // A function that ends the attempt's sleep, now or later. Any thread may call it until the arena is reset.
  [[nodiscard]] auto interrupter() {
    return [&ended = signal()] { ended.interrupt(); };
  }

  // Whether the sleep needs no commit to end. Ask before there is a Sleeper.
  [[nodiscard]] bool can_end_unaided() const noexcept {
    return wake_at_ != Deadline::max() || signal_ != nullptr;
  }

  void clear_attempt() noexcept {
    uses_.clear();
    restored_ = nullptr;
    wake_at_ = Deadline::max();
    signal_ = nullptr;
  }

  // The end of the transaction, however it went.
  void finish() noexcept {
    if (has_turn()) pass_turns();
    start_.reset();
  }

  // The thread is about to sleep in a transaction that this one has started, and so can use no turn.
  void stand_aside() noexcept {
    for (Sleepers::Ticket& ticket : bell_tickets_) {
      if (ticket.at != nullptr && sleepers_.set_aside(ticket)) turns_.push_back(ticket.at);
    }
    pass_turns();
  }

  // While this lives, a commit that could change what the attempt has seen ends sleep(), or has done so.
  class Sleeper {
   public:
    Sleeper(Waiting& waiting, const Claims& claims)
        : waiting_(waiting),
          signal_(waiting.signal()),
          tickets_(claims.accesses().size() + waiting.uses_.size()) {
      const std::vector<Location*> places = waiting.places_to_wait(claims.accesses());
      first_bell_ = claims.accesses().size();
      waiting.turns_.reserve(waiting.turns_.size() + waiting.uses_.size());
      for (std::size_t i = 0; i < places.size(); ++i) {
        if (places[i] != nullptr) waiting.sleepers_.join(tickets_[i], *places[i], signal_);
      }
      waiting.bell_tickets_ = std::span(tickets_).subspan(first_bell_);
      changed_ = claims.any_changed();
    }
    Sleeper(const Sleeper&) = delete;
    Sleeper& operator=(const Sleeper&) = delete;

    ~Sleeper() {
      waiting_.bell_tickets_ = {};
      if (generation_ != waiting_.sleepers_.generation()) return;
      unsigned calls = 0;
      for (std::size_t i = 0; i < tickets_.size(); ++i) {
        if (tickets_[i].at == nullptr || !waiting_.sleepers_.leave(tickets_[i])) continue;
        ++calls;
        if (i >= first_bell_) waiting_.turns_.push_back(tickets_[i].at);
      }
      signal_.wait(calls);  // they still use the tickets
    }

    // A turn ends here if the attempt waits for its bell again: it has just seen that the state holds.
    void give_up_turns() noexcept {
      if (changed_) return;
      for (std::size_t i = first_bell_; i < tickets_.size(); ++i) std::erase(waiting_.turns_, tickets_[i].at);
      waiting_.pass_turns();
    }

    void sleep() {
      if (!changed_) signal_.sleep(waiting_.wake_at_);
    }

   private:
    Waiting& waiting_;
    Signal& signal_;
    std::vector<Sleepers::Ticket> tickets_;
    std::size_t first_bell_ = 0;
    unsigned generation_ = waiting_.sleepers_.generation();
    bool changed_ = false;
  };

 private:
  struct Use {
    const Bell* key = nullptr;
    const void* object = nullptr;  // set once the state has been found
    ListLocations list_locations = nullptr;
    bool rings = false;
    bool insufficient = false;
  };

  PROUST_INLINE Use& use(const Bell& bell) {
    status_.note_chore();
    return uses_.find_or_add(&bell);
  }

  Signal& signal() {
    status_.note_event();
    if (signal_ == nullptr) signal_ = &arena_.emplace([] { return Signal(); });
    return *signal_;
  }

  // A place for each access and then one for each bell, or null where there is no need to wait.
  [[nodiscard]] std::vector<Location*> places_to_wait(const AddressMap<Access>& accesses) const {
    std::vector<Location*> places;
    places.reserve(accesses.size() + uses_.size());
    for (const Access& access : accesses) places.push_back(access.key);
    std::vector<Location*> owned;
    for (const Use& entry : uses_) {
      owned.clear();
      if (entry.object != nullptr && !entry.insufficient) entry.list_locations(entry.object, owned);
      std::erase_if(owned, [&](Location* location) { return accesses.find(location) == nullptr; });
      // After an update of its own, the attempt has not seen the state that others see.
      const bool suffices =
          !owned.empty() && std::all_of(owned.begin(), owned.end(), [&](Location* location) {
            return accesses.find(location)->updating == Sides::none;
          });
      places.push_back(suffices ? &entry.key->line : nullptr);
      if (!suffices) continue;
      for (Location* location : owned)
        places[static_cast<std::size_t>(accesses.find(location) - accesses.begin())] = nullptr;
    }
    return places;
  }

  [[gnu::noinline]] void pass_turns() noexcept {
    for (const Location* line : turns_) {
      if (PROUST_RULE(pass_turns)) sleepers_.wake_first_at(line);
    }
    turns_.clear();
  }

  Status& status_;
  Sleepers& sleepers_;
  Arena& arena_;
  Signal* signal_ = nullptr;
  AddressMap<Use> uses_;
  const Location* restored_ = nullptr;
  std::vector<const Location*> turns_;  // the bells that have woken this transaction; they may be gone
  std::span<Sleepers::Ticket> bell_tickets_;
  Deadline wake_at_ = Deadline::max();
  std::optional<Deadline> start_;
};

}  // namespace proust::PROUST_BUILD::detail
