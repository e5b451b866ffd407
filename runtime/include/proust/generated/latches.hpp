// Latches make the calls on a generated object atomic. Which of them conflict is up to the table alone.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "proust/core/errors.hpp"
#include "proust/core/location.hpp"

namespace proust::PROUST_BUILD::generated {

using detail::Stamp;

// Guards some cells for the length of a commit, and otherwise holds the stamp of the last one that wrote
// them. A holder leaves a mark of its own there, which no horizon covers.
class CellLatch {
 public:
  static constexpr Stamp first_mark = detail::beyond_every_horizon << detail::serial_bits;
  static constexpr bool is_mark(Stamp word) noexcept { return word >= first_mark; }

  // Of two commits that each write what the other has read, one must see the other's mark. Hence the order.
  [[nodiscard]] Stamp word() const noexcept {
    detail::hooks::step();
    return word_.load();
  }
  bool try_lock(Stamp stamp, Stamp mark) noexcept {
    detail::hooks::step();
    return word_.compare_exchange_strong(stamp, mark);
  }
  void unlock(Stamp stamp) noexcept {
    detail::hooks::step();
    word_.store(stamp, std::memory_order_release);
  }

  // Waits for the holder.
  [[nodiscard]] Stamp stamp() const noexcept {
    for (detail::Waiter waiter;; waiter.pause()) {
      if (const Stamp last = word(); !is_mark(last)) return last;
    }
  }

 private:
  std::atomic<Stamp> word_{0};
};

// The latches of an object's arrays. Each shares a cache line with one location of the table, so a table that
// stripes integer keys over a power of two finds a key's location and its latch together.
class Latches {
 public:
  struct alignas(32) Host {
    detail::Location location;
    CellLatch latch;
  };

  // There is a host for one location more than that.
  explicit Latches(std::size_t locations) : mask_(std::bit_ceil(std::max(locations, fewest)) - 1) {}

  [[nodiscard]] Host* location_hosts() const noexcept { return hosts_.get(); }
  [[nodiscard]] CellLatch& of(std::size_t hash) const noexcept { return hosts_[hash & mask_].latch; }
  [[nodiscard]] std::span<Host> all() const noexcept { return {hosts_.get(), mask_ + 1}; }

  void poison() const noexcept { poisoned_.store(true, std::memory_order_release); }
  void expect_healthy() const {
    if (poisoned_.load(std::memory_order_acquire)) [[unlikely]]
      throw Poisoned();
  }

 private:
  static constexpr std::size_t fewest = 64;

  std::size_t mask_;
  std::unique_ptr<Host[]> hosts_ = std::make_unique<Host[]>(mask_ + 2);
  mutable std::atomic<bool> poisoned_{false};
};

// The latches of a commit, or of a look that another commit disturbed. It takes free ones in any order. To
// wait for one, it first lets all go and then takes them by address, so there is no deadlock.
class LatchSet {
 public:
  static constexpr Stamp lacking = detail::beyond_every_horizon;

  explicit LatchSet(detail::Author self) noexcept
      : mark_(CellLatch::first_mark | Stamp{self} << position_bits) {}
  LatchSet(const LatchSet&) = delete;
  LatchSet& operator=(const LatchSet&) = delete;
  PROUST_INLINE ~LatchSet() { unlock(); }

  // Takes the latch, and returns its stamp. If another holds it, this notes it for wait(), and gives
  // `lacking`.
  PROUST_INLINE Stamp need(CellLatch& latch, bool to_write) {
    const Stamp word = latch.word();
    if (Member* own = member_for(word)) {
      own->written = own->written || to_write;
      return own->stamp;
    }
    if (try_take({&latch, word, to_write})) [[likely]]
      return word;
    return want({&latch, lacking, to_write});
  }

  // The latch's stamp, or the mark of another holder.
  [[nodiscard]] PROUST_INLINE Stamp peek(const CellLatch& latch) const noexcept {
    const Stamp word = latch.word();
    const Member* own = member_for(word);
    return own == nullptr ? word : own->stamp;
  }

  [[nodiscard]] bool lacks_any() const noexcept { return !wanted_.empty(); }

  // Gets the latches that are lacking. Before that, it waits until `other` is free.
  [[gnu::noinline]] void wait(const CellLatch* other = nullptr) {
    wanted_.insert(wanted_.end(), members_, members_ + size_);
    unlock();
    if (other != nullptr) static_cast<void>(other->stamp());
    std::sort(wanted_.begin(), wanted_.end(),
              [](const Member& a, const Member& b) { return std::less()(a.latch, b.latch); });
    for (const Member& member : wanted_) {
      while (size_ == 0 || members_[size_ - 1].latch != member.latch)
        try_take({member.latch, member.latch->stamp(), false});
      members_[size_ - 1].written |= member.written;
    }
    wanted_.clear();
  }

  // Repeats run() until it has lacked no latch. Only that run saw one state, so only its overflow counts. The
  // set grows with each round, which bounds them.
  template <class Run>
  void run_covered(Run run) {
    for (;; wait()) {
      try {
        run();
        if (!lacks_any() || !PROUST_RULE(cover_latches)) return;
      } catch (const std::overflow_error&) {
        if (!lacks_any()) throw;
      }
    }
  }

  // The stamp that unlocking will publish in the written latches. Call it before the first write.
  void sign(Stamp stamp) noexcept { signature_ = stamp; }

 private:
  // A mark says who holds the latch, and where among its members.
  static constexpr unsigned position_bits = 24;
  static constexpr std::size_t most_members = std::size_t{1} << position_bits;

  struct Member {
    CellLatch* latch;
    Stamp stamp;
    bool written;
  };

  [[nodiscard]] Member* member_for(Stamp word) const noexcept {
    return word - mark_ < size_ ? &members_[word - mark_] : nullptr;
  }

  PROUST_INLINE bool try_take(Member member) {
    if (size_ == room_) [[unlikely]]
      grow();
    if (CellLatch::is_mark(member.stamp) || !member.latch->try_lock(member.stamp, mark_ + size_))
      return false;
    members_[size_++] = member;
    return true;
  }

  [[gnu::noinline]] Stamp want(Member member) {
    wanted_.push_back(member);
    return lacking;
  }

  [[gnu::noinline]] void grow() {
    if (room_ == most_members) throw std::bad_alloc();
    auto larger = std::make_unique_for_overwrite<Member[]>(2 * room_);
    std::copy_n(members_, size_, larger.get());
    many_ = std::move(larger);
    members_ = many_.get();
    room_ *= 2;
  }

  PROUST_INLINE void unlock() noexcept {
    for (const Member& member : std::span(members_, std::exchange(size_, 0)))
      member.latch->unlock(member.written && signature_ != lacking ? signature_ : member.stamp);
  }

  std::array<Member, 64> few_;
  std::unique_ptr<Member[]> many_;
  Member* members_ = few_.data();
  std::size_t room_ = few_.size();
  std::size_t size_ = 0;
  std::vector<Member> wanted_;
  Stamp mark_;
  Stamp signature_ = lacking;
};

}  // namespace proust::PROUST_BUILD::generated
