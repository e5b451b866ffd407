// The open ConflictLogs of the process, and the threads that keep notes for them. No step of the protocol
// depends on anything in this folder.
//
// An open log sends each call down a slow path (Home::reach), where it writes down its object, its method and
// its keys, and each claim through Claims::admit_slowly, which notes it. At a failed check the loser reads
// the other threads' notes (inquiry.hpp), and its rollback files the verdict with every open log.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <string_view>
#include <utility>

#include "proust/core/conflict_log/inquiry.hpp"

namespace proust::PROUST_BUILD::detail {

// What one log has recorded. The Watch's mutex guards it.
struct Ledger {
  struct Entry {
    Finding finding;  // its object is null once that is destroyed
    const void* address = nullptr;
    Label object_name;
    std::uint64_t count = 0;
    std::uint64_t guessed = 0;
    std::uint64_t weight = 0;  // the count, plus the weight of the entry that it replaced
  };

  // It is for every object within these bytes.
  struct Name {
    [[nodiscard]] bool covers(const void* object) const noexcept {
      return reinterpret_cast<std::uintptr_t>(object) - first < size;
    }

    std::uintptr_t first;
    std::size_t size;
    Label text;
  };

  // A full ledger replaces its lightest entry, as in the Space-Saving algorithm. So a conflict that makes up
  // more than one in 1,024 of all is always there.
  void add(const Verdict& verdict) noexcept {
    Entry* entry = entries.data();
    Entry* lightest = entry;
    for (; entry != entries.data() + used && entry->finding != verdict.finding; ++entry) {
      if (entry->weight < lightest->weight) lightest = entry;
    }
    if (entry == entries.data() + used) {
      if (used == entries.size()) entry = lightest;
      used = std::min(used + 1, entries.size());
      *entry = {verdict.finding, verdict.finding.object, name_of(verdict.finding.object), 0, 0,
                entry->weight};
    }
    ++entry->count;
    ++entry->weight;
    entry->guessed += verdict.sure ? 0 : 1;
    ++aborts;
    aborts_by_sharing += verdict.finding.kind == ConflictKind::shared_location ? 1 : 0;
  }

  // The narrowest, and of those the latest.
  [[nodiscard]] Label name_of(const void* object) const noexcept {
    const Name* best = nullptr;
    for (const Name& name : names) {
      if (name.covers(object) && (best == nullptr || name.size <= best->size)) best = &name;
    }
    return best == nullptr ? Label() : best->text;
  }

  void forget(const void* object) noexcept {
    for (Name& name : names) {
      if (name.covers(object)) name.size = 0;
    }
    for (Entry& entry : std::span(entries.data(), used)) {
      if (entry.finding.object == object) entry.finding.object = nullptr;
    }
  }

  std::array<Entry, 1024> entries;
  std::size_t used = 0;
  std::uint64_t aborts = 0;
  std::uint64_t aborts_by_sharing = 0;
  std::span<Name> names;
  Ledger* next = nullptr;
};

class Watch {
 public:
  // One transaction's notes. While a log is open its `unwatched` is null, which sends each call on an object
  // down a slow path that it tests for anyway.
  class Member : public Notes {
   public:
    Member(Watch& watch, std::atomic<const void*>& unwatched) noexcept
        : watch_(watch), unwatched_(unwatched), usual_(unwatched.load()) {
      const std::lock_guard lock(watch.mutex_);
      next_ = std::exchange(watch.members_, this);
      follow_logs();
    }
    Member(const Member&) = delete;
    Member& operator=(const Member&) = delete;
    ~Member() {
      const std::lock_guard lock(watch_.mutex_);
      unlink(watch_.members_, *this, &Member::next_);
    }

    // Call this at a failed check, before the horizon moves. The attempt may yet be rescued.
    [[gnu::cold, gnu::noinline]] void inquire(const Access& access, const Horizon& horizon,
                                              bool stale) noexcept {
      const std::lock_guard lock(watch_.mutex_);
      if (attempt() == nullptr) return;
      Inquiry inquiry(*this, access, horizon, stale);
      for (Member* rival = watch_.members_; rival != nullptr; rival = rival->next_) {
        if (rival != this) inquiry.question(*rival);
      }
      verdict_ = inquiry.verdict();
    }

    [[gnu::cold, gnu::noinline]] void drop_verdict() noexcept { verdict_ = {}; }

    // For an attempt that a conflict has ended.
    [[gnu::cold, gnu::noinline]] void report_loss() noexcept {
      const std::lock_guard lock(watch_.mutex_);
      verdict_.finding.loser.known = true;
      verdict_.finding.loser.name = name_;
      for (Ledger* ledger = watch_.ledgers_; ledger != nullptr; ledger = ledger->next) ledger->add(verdict_);
      drop_verdict();
    }

   private:
    friend Watch;

    void follow_logs() noexcept {
      const std::lock_guard lock(latch_);
      wanted_ = watch_.ledgers_ != nullptr;
      unwatched_.store(wanted_ ? nullptr : usual_, std::memory_order_relaxed);
      if (!wanted_) history_.reset();
    }

    Watch& watch_;
    std::atomic<const void*>& unwatched_;
    const void* usual_;
    Member* next_ = nullptr;
    Verdict verdict_;
  };

  void open(Ledger& ledger) noexcept {
    const std::lock_guard lock(mutex_);
    ledger.next = std::exchange(ledgers_, &ledger);
    tell_members();
  }

  void close(Ledger& ledger) noexcept {
    const std::lock_guard lock(mutex_);
    unlink(ledgers_, ledger, &Ledger::next);
    tell_members();
  }

  // For an object that is being destroyed, since another may come to have its address.
  void forget(const void* object) noexcept {
    if (is_open_.load(std::memory_order_relaxed)) [[unlikely]]
      forget_in_ledgers(object);
  }

  std::mutex& mutex() noexcept { return mutex_; }

  // Around a fork, under the mutex.
  void lock_members() noexcept {
    for (Member* member = members_; member != nullptr; member = member->next_) member->latch_.lock();
  }
  void unlock_members() noexcept {
    for (Member* member = members_; member != nullptr; member = member->next_) member->latch_.unlock();
  }

 private:
  template <class Node>
  static void unlink(Node*& first, Node& node, Node* Node::* next) noexcept {
    Node** link = &first;
    while (*link != &node) link = &((*link)->*next);
    *link = node.*next;
  }

  void tell_members() noexcept {
    is_open_.store(ledgers_ != nullptr, std::memory_order_relaxed);
    for (Member* member = members_; member != nullptr; member = member->next_) member->follow_logs();
  }

  [[gnu::cold, gnu::noinline]] void forget_in_ledgers(const void* object) noexcept {
    const std::lock_guard lock(mutex_);
    for (Ledger* ledger = ledgers_; ledger != nullptr; ledger = ledger->next) ledger->forget(object);
  }

  std::atomic<bool> is_open_{false};
  std::mutex mutex_;
  Member* members_ = nullptr;
  Ledger* ledgers_ = nullptr;
};

}  // namespace proust::PROUST_BUILD::detail
