#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>

#include "proust/generated/trace.hpp"

namespace proust::PROUST_BUILD::generated {

// The latches of a commit, or of a look that another commit disturbed. They are always taken all together and
// in the order of their addresses, and their holder waits for nothing else, so there is no deadlock.
class LatchSet {
 public:
  LatchSet() = default;
  LatchSet(const LatchSet&) = delete;
  LatchSet& operator=(const LatchSet&) = delete;
  ~LatchSet() { unlock(); }

  PROUST_INLINE void add(const Trace& trace) {
    for (const Read* read = trace.reads; read != nullptr; read = read->older)
      push({read->latch, read->stamp, false});
    for (const Write* write = trace.writes; write != nullptr; write = write->older) {
      if (Member* member = find_among_last(write->latch)) {
        member->written = true;
      } else {
        push({write->latch, CellLatch::held, true});
      }
    }
  }

  // Returns whether all that the added traces have read is still so.
  PROUST_INLINE bool lock() noexcept {
    if (size_ != 1 || held_ != 0) return lock_several();
    held_ = 1;
    const Stamp read = std::exchange(members_[0].stamp, members_[0].latch->lock());
    return read == CellLatch::held || read == members_[0].stamp;
  }

  // The stamp of a latch that is held. Any other is noted for the next lock(), and gives CellLatch::held.
  [[gnu::noinline]] Stamp need(CellLatch& latch, bool to_write) {
    const Member wanted{&latch, CellLatch::held, to_write};
    const std::span<Member> all = first(held_);
    const auto found = std::lower_bound(all.begin(), all.end(), wanted, before);
    if (found == all.end() || found->latch != &latch) {
      push(wanted);
      return CellLatch::held;
    }
    found->written = found->written || to_write;
    return found->stamp;
  }

  [[nodiscard]] bool lacks_any() const noexcept { return size_ != held_; }

  // Repeats run() until it has needed no latch but those that are held. Only that run saw one state, so only
  // its overflow counts. The set grows with each round, which bounds them.
  template <class Run>
  void run_covered(Run run) {
    for (;; lock()) {
      try {
        run();
        if (!lacks_any() || !PROUST_RULE(cover_latches)) return;
      } catch (const std::overflow_error&) {
        if (!lacks_any()) throw;
      }
    }
  }

  // Chooses new stamps for the written latches, which unlocking publishes. Call it before the first write.
  void sign(detail::Horizon& horizon) noexcept {
    for (Member& member : first(held_)) {
      if (member.written) member.stamp = horizon.next_stamp();
    }
  }

 private:
  struct Member {
    CellLatch* latch;
    Stamp stamp;
    bool written;
  };

  static constexpr auto before = [](const Member& a, const Member& b) {
    return std::less()(a.latch, b.latch);
  };

  [[nodiscard]] std::span<Member> first(std::size_t count) const noexcept { return {members_, count}; }

  PROUST_INLINE void push(Member member) {
    if (size_ == room_) [[unlikely]]
      grow();
    members_[size_++] = member;
  }

  [[gnu::noinline]] void grow() {
    auto larger = std::make_unique_for_overwrite<Member[]>(2 * room_);
    std::copy_n(members_, size_, larger.get());
    many_ = std::move(larger);
    members_ = many_.get();
    room_ *= 2;
  }

  [[gnu::noinline]] bool lock_several() noexcept {
    unlock();
    const std::span<Member> all = first(size_);
    if (all.size() > 1) std::sort(all.begin(), all.end(), before);
    bool unchanged = true;
    for (const Member member : all) {
      if (held_ == 0 || all[held_ - 1].latch != member.latch)
        all[held_++] = {member.latch, member.latch->lock(), false};
      Member& kept = all[held_ - 1];
      kept.written = kept.written || member.written;
      unchanged = unchanged && (member.stamp == CellLatch::held || member.stamp == kept.stamp);
    }
    size_ = held_;
    return unchanged;
  }

  // Most writes are to a cell that was read, and a short transaction then has less to sort.
  Member* find_among_last(const CellLatch* latch) const noexcept {
    constexpr std::size_t most = 8;
    for (std::size_t i = size_ - std::min(size_, most); i < size_; ++i) {
      if (members_[i].latch == latch) return &members_[i];
    }
    return nullptr;
  }

  void unlock() noexcept {
    for (const Member& member : first(std::exchange(held_, 0))) member.latch->unlock(member.stamp);
  }

  std::array<Member, 64> few_;
  std::unique_ptr<Member[]> many_;
  Member* members_ = few_.data();  // the held ones first, in order
  std::size_t room_ = few_.size();
  std::size_t size_ = 0;
  std::size_t held_ = 0;
};

}  // namespace proust::PROUST_BUILD::generated
