// The state of one share of a counter, and its edits.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "proust/wrap/current_attempt.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

inline constexpr std::int64_t largest_count = std::numeric_limits<std::int64_t>::max();

// What a look sees of a share.
struct Count {
  [[nodiscard]] std::int64_t c() const noexcept { return value; }

  std::int64_t value;
  bool overflowed = false;  // pending additions no longer fit, since others have committed
};

// A count in the cache line of the location that guards it. The tallies beside it only steer escrow, so they
// may miss an event.
struct alignas(cache_line) CountCell {
  struct Host {
    Location location;
  };

  explicit CountCell(std::int64_t initial) noexcept : count(initial) {}

  static constexpr std::size_t hosted_locations = 1;
  [[nodiscard]] Host* location_hosts() const noexcept { return &host; }

  [[nodiscard]] Count load() const noexcept { return {count.load(std::memory_order_acquire)}; }

  struct Copy {
    [[nodiscard]] Count load() const noexcept { return seen; }

    Count seen;
  };
  [[nodiscard]] Copy snapshot() const noexcept { return {load()}; }

  // Refuses an addition that would pass the limit.
  bool add(std::int64_t amount, std::int64_t limit, Author writer) noexcept {
    std::int64_t seen = count.load(std::memory_order_relaxed);
    do {
      if (amount > 0 && seen > limit - amount) [[unlikely]]
        return false;
    } while (!count.compare_exchange_weak(seen, seen + amount));
    tally(updates);
    tally_unless_last(writer);
    last_writer.store(writer, std::memory_order_relaxed);
    return true;
  }

  void tally_unless_last(Author writer) const noexcept {
    const Author last = last_writer.load(std::memory_order_relaxed);
    if (last != writer && last != system_author) tally(handovers);
  }

  static void tally(std::atomic<std::uint32_t>& events) noexcept {
    events.store(events.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  }

  mutable Host host;
  std::atomic<std::int64_t> count;
  std::atomic<Author> last_writer{system_author};
  std::atomic<std::uint32_t> updates{0};
  mutable std::atomic<std::uint32_t> handovers{0};  // updates that followed another thread's
};

// The pending sums of an attempt that is about to abort can be anything.
constexpr std::int64_t wrapping_sum(std::int64_t a, std::int64_t b) noexcept {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
}

struct CountEdit {
  // Additions that commute may pass the limit together. The later one then runs again, and sees that.
  void apply(CountCell& cell) const {
    if (!cell.add(amount, limit, author.thread())) author.abort();
  }
  void undo(CountCell& cell) const noexcept { cell.count.fetch_sub(amount); }

  CurrentAttempt author;
  std::int64_t amount;
  std::int64_t limit = 0;       // these two only if it includes an addition
  std::int64_t room = 0;        // for further ones
  Sides claimed = Sides::none;  // by its calls, if later calls may rely on that
  std::int64_t count = 0;       // after it, if they observed
  std::uint64_t scope = author.scope();
  CountEdit* previous = nullptr;
};

// The shadow of a lazy share: the shared count plus the pending edits.
class PendingCount {
 public:
  PendingCount(const CountCell& cell, Arena& /*arena*/) noexcept : cell_(cell) {}

  [[nodiscard]] Count load() const noexcept {
    loaded_ = cell_.load().value;
    std::int64_t sum = 0;
    return __builtin_add_overflow(loaded_, pending_, &sum) ? Count{largest_count, true} : Count{sum};
  }

  bool take_base_change() noexcept { return std::exchange(checked_, loaded_) != loaded_; }

  void remember(CountEdit& edit) noexcept {
    edit.previous = std::exchange(newest_, &edit);
    pending_ = wrapping_sum(pending_, edit.amount);
  }

  void forget(const CountEdit& edit) noexcept {
    newest_ = edit.previous;
    pending_ = wrapping_sum(pending_, wrapping_sum(~edit.amount, 1));
  }

  // The newest edit, if no rollback could part it from one made now.
  [[nodiscard]] CountEdit* open_edit(CurrentAttempt attempt) const noexcept {
    return newest_ != nullptr && newest_->scope == attempt.scope() ? newest_ : nullptr;
  }

  // Whether the open edit knows the count. An older count would be safe, but would doom the attempt.
  [[nodiscard]] bool knows_count() const noexcept {
    return observes(newest_->claimed) && newest_->count == wrapping_sum(cell_.load().value, pending_);
  }

  // Adds to the open edit.
  void extend(std::int64_t amount) noexcept {
    newest_->amount = wrapping_sum(newest_->amount, amount);
    newest_->count = wrapping_sum(newest_->count, amount);
    pending_ = wrapping_sum(pending_, amount);
  }

  bool absorb(const CountEdit& later) noexcept {
    CountEdit* edit = open_edit(later.author);
    if (edit == nullptr) return false;
    extend(later.amount);
    edit->limit = std::max(edit->limit, later.limit);
    if (later.limit != 0) edit->room = later.room;
    if (observes(later.claimed)) edit->count = later.count;
    edit->claimed = edit->claimed | later.claimed;
    return true;
  }

 private:
  const CountCell& cell_;
  CountEdit* newest_ = nullptr;
  std::int64_t pending_ = 0;
  mutable std::int64_t loaded_ = 0;
  std::int64_t checked_ = -1;  // a shared count on which the pending calls are known to be valid
};

template <>
struct PastOf<CountCell, PendingCount> : std::type_identity<WholePast<CountCell>> {};

}  // namespace proust::PROUST_BUILD::detail
