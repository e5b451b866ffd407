// Frees what writers have unlinked once no reader can still be looking at it. A reader counts itself in a
// cache line of its own lane, and a writer watches those counts drain.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>

#include "proust/core/per_lane.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail::btree {

// The head of each allocation that readers may see.
struct Block {
  enum class Kind : std::uint8_t { leaf, inner, key, value };

  explicit Block(Kind what) noexcept : kind(what) {}

  Block* next_garbage = nullptr;
  const Kind kind;
};

// Owns some blocks, and ends them with Owner::dispose(Block*).
template <class Owner>
class Garbage {
 public:
  Garbage() = default;
  Garbage(const Garbage&) = delete;
  Garbage& operator=(const Garbage&) = delete;
  ~Garbage() {
    while (size_ != 0) Owner::dispose(pop());
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  void push(Block* block) noexcept {
    block->next_garbage = std::exchange(first_, block);
    if (size_++ == 0) last_ = block;
  }

  Block* pop() noexcept {
    --size_;
    return std::exchange(first_, first_->next_garbage);
  }

  void take(Garbage& other) noexcept {
    if (other.size_ == 0) return;
    if (size_ == 0) last_ = other.last_;
    other.last_->next_garbage = std::exchange(first_, other.first_);
    size_ += std::exchange(other.size_, 0);
  }

 private:
  Block* first_ = nullptr;
  Block* last_ = nullptr;
  std::size_t size_ = 0;
};

template <class Owner>
class Grace {
  using Drained =
      std::array<std::uint8_t, most_lanes>;  // for each lane, a bit for each count that has been zero
  static constexpr std::uint8_t both = 3;

  // Threads may share a lane, so one count might never reach zero. There are two, and newcomers are steered
  // away from the one that a writer is waiting for.
  struct Lane {
    std::atomic<std::uint64_t> readers{0};
    std::atomic<unsigned> open_half{0};

    alignas(cache_line) Latch latch;
    Garbage<Owner> fresh;
    Garbage<Owner> waiting;
    Drained drained{};  // since `waiting` was unlinked
    std::size_t next_check = 1;
  };

 public:
  // While this lives, nothing that is reachable now or later is freed. Never wait for a transaction under it.
  class Reading {
   public:
    PROUST_INLINE explicit Reading(const Grace& grace) noexcept
        : lane_(grace.lanes_.mine()),
          one_(std::uint64_t{1} << 32 * lane_.open_half.load(std::memory_order_relaxed)) {
      lane_.readers.fetch_add(one_, std::memory_order_acq_rel);
    }
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    PROUST_INLINE ~Reading() { lane_.readers.fetch_sub(one_, std::memory_order_release); }

   private:
    Lane& lane_;
    std::uint64_t one_;
  };

  // Takes what the caller has unlinked, and gives back whatever may be freed by now. It never waits. With no
  // reader about that is everything; otherwise it goes by batches, so as to leave the readers' lines alone.
  [[gnu::noinline]] void retire(Garbage<Owner>& unlinked, Garbage<Owner>& ripe) noexcept {
    Lane& lane = lanes_.mine();
    const std::lock_guard lock(lane.latch);
    lane.fresh.take(unlinked);
    if (lane.fresh.size() < lane.next_check) return;
    if (lane.waiting.size() == 0 || drain(lane.drained)) {
      ripe.take(lane.waiting);
      lane.waiting.take(lane.fresh);
      lane.drained = {};
      if (drain(lane.drained)) ripe.take(lane.waiting);
    }
    lane.next_check = lane.waiting.size() == 0 ? 1 : lane.fresh.size() + batch;
  }

  // Returns once each Reading that exists now has ended.
  void wait_for_readers() const noexcept {
    Drained drained{};
    for (Waiter waiter; !drain(drained);) waiter.pause();
  }

 private:
  static constexpr std::size_t batch = 64;

  // Notes each count that is zero, and returns whether all have been. It steers all lanes at once, so that
  // readers that are off their CPUs are waited for together.
  bool drain(Drained& drained) const noexcept {
    bool all = true;
    unsigned i = 0;
    for (Lane& lane : lanes_) {
      std::uint8_t& halves = drained[i++];
      if (halves == both) continue;
      // A write, so that a reader whom it misses sees all that was unlinked before it.
      const std::uint64_t readers = lane.readers.fetch_add(0, std::memory_order_acq_rel);
      const unsigned idle = (readers << 32 == 0 ? 1U : 0U) | (readers >> 32 == 0 ? 2U : 0U);
      halves = static_cast<std::uint8_t>(halves | idle);
      if (halves == both) continue;
      all = false;
      if (idle != 0) lane.open_half.store(idle - 1, std::memory_order_relaxed);
    }
    return all;
  }

  PerLane<Lane> lanes_;
};

}  // namespace proust::PROUST_BUILD::detail::btree
