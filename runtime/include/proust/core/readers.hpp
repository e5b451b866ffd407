// Who is looking at what. A reader says so in a cache line of its own, and then loads pointers. A writer
// unlinks a block, and then reads those lines. With a fence on each side, either the writer sees the look or
// the look does not see the block.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>

#include "proust/support/fences.hpp"
#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD::detail {

// The part of an object that a look is confined to, or that a block belonged to: a key's hash, say.
using Zone = std::size_t;
inline constexpr Zone every_zone = ~Zone{0};
inline constexpr Zone every_object = every_zone - 1;  // a hash that equals one of these only covers too much

class Readers;

// One thread's line. Only that thread calls the members.
class alignas(2 * cache_line) Reader {
 public:
  // A look may also name the keys that it is using, for a writer that has to wait for the users of one key.
  static constexpr std::size_t named_keys = 3;

  explicit Reader(Readers& all) noexcept : all_(all) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  [[nodiscard]] bool is_looking() const noexcept {
    return (steps_.load(std::memory_order_relaxed) & 1U) != 0;
  }

  PROUST_INLINE inline void begin_look(const void* object, Zone zone) noexcept;
  PROUST_INLINE void end_look() noexcept { step(); }

  // For a look within a look, which makes the outer one cover all objects.
  void widen_look() noexcept {
    zone_.store(every_object, std::memory_order_release);
    announce();
  }

  // Check afterwards that the key is still linked, and only then use it.
  PROUST_INLINE void name_key(std::size_t slot, std::uint64_t name) noexcept {
    keys_[slot].store(name, std::memory_order_release);
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }

 protected:
  [[nodiscard]] Readers& all() const noexcept { return all_; }

 private:
  friend Readers;
  friend struct Look;

  struct alignas(cache_line) Group {
    std::atomic<std::uint64_t> enrolled{0};
    std::atomic<std::uint64_t> present{0};
    std::atomic<Group*> next{nullptr};
    std::array<Reader*, 64> members{};
  };

  PROUST_INLINE void step() noexcept {
    steps_.store(steps_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
  }

  // Keeps the look's loads behind what it has said of itself.
  PROUST_INLINE void announce() noexcept {
    full_fence();
    if (absent_.load(std::memory_order_acquire)) [[unlikely]]
      rejoin();
  }
  [[gnu::noinline]] inline void rejoin() noexcept;

  std::atomic<std::uint64_t> steps_{0};  // odd during a look
  std::atomic<const void*> object_{nullptr};
  std::atomic<Zone> zone_{every_zone};
  std::atomic<std::uint64_t> era_{0};
  std::array<std::atomic<std::uint64_t>, named_keys> keys_{};
  std::atomic<bool> absent_{true};  // it has been idle, and writers pass it over

  Readers& all_;
  Group* group_ = nullptr;
  std::uint64_t bit_ = 0;
  std::uint64_t steps_at_roll_call_ = 0;
};

// A look as another thread found it. If it has ended meanwhile, the fields may be those of a later one.
struct Look {
  [[nodiscard]] bool goes_on() const noexcept {
    return reader->steps_.load(std::memory_order_acquire) == steps;
  }

  [[nodiscard]] bool covers(const void* target, Zone part) const noexcept {
    return zone == every_object ||
           (object == target && (zone == part || zone == every_zone || part == every_zone));
  }

  // Gives it as long as a look takes whose thread is on a CPU.
  [[nodiscard]] bool ends_soon() const noexcept {
    for (unsigned spins = 0; spins < Waiter::spins && goes_on(); ++spins) relax();
    return !goes_on();
  }

  // Trust a no only after Readers::fence_all().
  template <class Predicate>
  [[nodiscard]] bool may_use_key(const Predicate& is_wanted) const noexcept {
    for (const auto& key : reader->keys_) {
      if (is_wanted(key.load(std::memory_order_acquire))) return true;
    }
    return reader->zone_.load(std::memory_order_acquire) == every_object;  // an inner look names nothing
  }

  const Reader* reader = nullptr;
  std::uint64_t steps = 0;
  const void* object = nullptr;
  Zone zone = every_zone;
  std::uint64_t era = 0;
};

// Every Reader of the process.
class Readers {
 public:
  void enroll(Reader& reader) {
    const std::lock_guard lock(mutex_);
    Group* group = &first_;
    for (; ~group->enrolled == 0; group = group->next) {
      if (group->next == nullptr) group->next = new Group;
    }
    const int seat = std::countr_one(group->enrolled.load());
    reader.group_ = group;
    reader.bit_ = std::uint64_t{1} << seat;
    group->members[static_cast<std::size_t>(seat)] = &reader;
    group->enrolled |= reader.bit_;
  }

  // Only while no other thread runs: a scheduler of logical threads destroys its Txns, and the pool never
  // does.
  static void withdraw(Reader& reader) noexcept {
    reader.group_->enrolled &= ~reader.bit_;
    reader.group_->present &= ~reader.bit_;
  }

  template <class Visit>
  void for_each(Visit visit) const {
    for_each_in(&Group::enrolled, visit);
  }

  // Leaves out the threads that have been idle, so that a thousand of those cost a writer nothing.
  template <class Visit>
  void for_each_present(Visit visit) const {
    for_each_in(&Group::present, visit);
  }

  // Visits at least each look that may have seen what the caller has unlinked, or has taken over from others.
  template <class Visit>
  PROUST_INLINE void for_each_look(Visit visit) const noexcept {
    full_fence();
    for_each_present([&](const Reader& reader) {
      const std::uint64_t steps = reader.steps_.load(std::memory_order_acquire);
      if ((steps & 1U) == 0) return;
      visit(Look{&reader, steps, reader.object_.load(std::memory_order_acquire),
                 reader.zone_.load(std::memory_order_acquire), reader.era_.load(std::memory_order_acquire)});
    });
  }

  // The era moves on only when a look has stalled. One of a later era than this returns has seen all that the
  // caller has done.
  std::uint64_t end_era() noexcept { return era_.fetch_add(1, std::memory_order_acq_rel); }
  [[nodiscard]] std::uint64_t era() const noexcept { return era_.load(std::memory_order_acquire); }

  [[nodiscard]] bool fence_all() const noexcept { return remote_fences_ && fence_other_threads(); }

  // Changes by about the number of looks that other threads make.
  [[nodiscard]] std::uint64_t looks_of_others(const Reader& caller) const noexcept {
    std::uint64_t steps = 0;
    for_each_present([&](const Reader& reader) {
      if (&reader != &caller) steps += reader.steps_.load(std::memory_order_relaxed);
    });
    return steps / 2;
  }

  // Marks those as absent that have not looked since the last call.
  void call_roll() noexcept {
    const std::lock_guard lock(mutex_);
    for_each_present([&](Reader& reader) {
      const std::uint64_t steps = reader.steps_.load(std::memory_order_acquire);
      if (std::exchange(reader.steps_at_roll_call_, steps) != steps || (steps & 1U) != 0) return;
      reader.absent_.store(true);
      full_fence();
      if (reader.steps_.load(std::memory_order_acquire) != steps) return reader.absent_.store(false);
      reader.group_->present &= ~reader.bit_;
    });
  }

  std::mutex& mutex() noexcept { return mutex_; }

 private:
  friend Reader;
  using Group = Reader::Group;

  template <class Visit>
  PROUST_INLINE void for_each_in(std::atomic<std::uint64_t> Group::* set, Visit& visit) const {
    for (const Group* group = &first_; group != nullptr;
         group = group->next.load(std::memory_order_acquire)) {
      for (std::uint64_t left = (group->*set).load(std::memory_order_acquire); left != 0; left &= left - 1)
        visit(*group->members[static_cast<std::size_t>(std::countr_zero(left))]);
    }
  }

  alignas(cache_line) std::atomic<std::uint64_t> era_{1};
  // Asking is cheapest now, while the process may have only one thread.
  const bool remote_fences_ = allow_remote_fences();
  Group first_;
  std::mutex mutex_;  // for all who come and go; no holder waits for a look
};

PROUST_INLINE inline void Reader::begin_look(const void* object, Zone zone) noexcept {
  object_.store(object, std::memory_order_release);
  zone_.store(zone, std::memory_order_release);
  era_.store(all_.era(), std::memory_order_release);
  step();
  announce();
}

void Reader::rejoin() noexcept {
  const std::lock_guard lock(all_.mutex_);
  absent_.store(false);
  group_->present |= bit_;
  full_fence();
}

}  // namespace proust::PROUST_BUILD::detail
