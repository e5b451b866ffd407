// Frees what writers have unlinked once no reader can still be looking at it. A reader counts itself in a
// cache line of its own lane, and a writer watches those counts drain.
#pragma once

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
  // Threads may share a lane, so one count might never reach zero. There are two, and newcomers are steered
  // away from the one that a writer is waiting for.
  struct Lane {
    std::atomic<std::uint64_t> readers{0};
    std::atomic<unsigned> open_half{0};

    alignas(cache_line) Latch latch;
    Garbage<Owner> fresh;
    Garbage<Owner> waiting;
    std::size_t drained = 0;  // the counts that have been zero since `waiting` was unlinked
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
      lane.drained = 0;
      if (drain(lane.drained)) ripe.take(lane.waiting);
    }
    lane.next_check = lane.waiting.size() == 0 ? 1 : lane.fresh.size() + batch;
  }

  // Returns once each Reading that exists now has ended.
  void wait_for_readers() const noexcept {
    std::size_t drained = 0;
    for (Waiter waiter; !drain(drained);) waiter.pause();
  }

 private:
  static constexpr std::size_t batch = 64;

  // Moves past each count that is zero, and returns whether that was all of them.
  bool drain(std::size_t& drained) const noexcept {
    const auto counts = 2 * static_cast<std::size_t>(lanes_.end() - lanes_.begin());
    while (drained < counts) {
      Lane& lane = lanes_[drained / 2];
      // A write, so that a reader whom it misses sees all that was unlinked before it.
      const std::uint64_t readers = lane.readers.fetch_add(0, std::memory_order_acq_rel);
      const auto idle = [&](std::size_t half) {
        return static_cast<std::uint32_t>(readers >> 32 * half) == 0;
      };
      do {
        const unsigned half = drained % 2;
        if (!idle(half)) {
          if (idle(1 - half)) lane.open_half.store(1 - half, std::memory_order_relaxed);
          return false;
        }
      } while (++drained % 2 != 0);
    }
    return true;
  }

  PerLane<Lane> lanes_;
};

}  // namespace proust::PROUST_BUILD::detail::btree
