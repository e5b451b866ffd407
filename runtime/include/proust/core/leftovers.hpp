// Blocks that have been unlinked, and the test of whether a look can still see them.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <new>
#include <span>
#include <thread>
#include <utility>
#include <vector>

#include "proust/core/readers.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// The part of an object that its garbage refers to. The object destroys that garbage before it goes.
struct Source {
  std::atomic<bool> has_leftovers{false};  // or has had
};

struct Disposer {
  void (*destroy)(const void* block) noexcept;
  const void* module;  // that has this code
};

struct Retired {
  void destroy() noexcept {
    if (block != nullptr) disposer->destroy(std::exchange(block, nullptr));
  }

  const void* block;  // null leaves a gap in a list
  const Disposer* disposer;
  Source* source;
  Zone zone;
};

struct Leftover : Retired {
  static constexpr std::uint64_t unchecked = ~std::uint64_t{0};
  static constexpr std::uint64_t ripe = 0;

  [[nodiscard]] bool is_waiting() const noexcept {
    return block != nullptr && destroyer == std::thread::id();
  }

  std::uint64_t era;  // the last in which a look can have found it
  bool held = false;
  bool stuck = false;  // its destructor is waiting for that of another block
  std::thread::id destroyer{};
};

inline bool sees(const Look& look, const Retired& retired) noexcept {
  return retired.block != nullptr && look.covers(retired.source, retired.zone);
}
inline bool sees(const Look& look, const Leftover& left) noexcept {
  return look.era <= left.era && sees(look, static_cast<const Retired&>(left));
}

// Whether the look can see one of the blocks, and has stalled.
inline bool holds_up(const Look& look, const auto& blocks, const Readers& readers) noexcept {
  return std::any_of(blocks.begin(), blocks.end(), [&](const auto& each) { return sees(look, each); }) &&
         (look.era != readers.era() || !look.ends_soon());
}

// One thread's blocks that have outlasted their updates. Any thread may destroy them. A block stays listed
// until its destructor has returned, so that its object and its module can wait for that.
class Leftovers {
 public:
  [[nodiscard]] std::size_t size() const noexcept { return size_.load(std::memory_order_acquire); }

  // Takes those that the look can see, or else all. With no memory even for that, a block is never destroyed.
  void take(std::span<Retired> blocks, const Look* look = nullptr,
            std::uint64_t era = Leftover::unchecked) noexcept {
    const std::lock_guard lock(latch_);
    for (Retired& retired : blocks) {
      if (retired.block == nullptr || (look != nullptr && !sees(*look, retired))) continue;
      std::atomic<bool>& flag = retired.source->has_leftovers;
      if (!flag.load(std::memory_order_relaxed)) flag.store(true, std::memory_order_relaxed);
      try {
        list_.push_back({retired, era});
        size_.store(size() + 1, std::memory_order_release);
      } catch (const std::bad_alloc&) {
      }
      retired.block = nullptr;
    }
  }

  // Marks those that no look can see as ripe.
  void mark(Readers& readers) noexcept {
    const std::lock_guard lock(latch_);
    bool all = true;
    readers.for_each_look([&](const Look& look) {
      if (!holds_up(look, list_, readers)) return;
      for (Leftover& left : list_) left.held = left.held || sees(look, left);
      all = false;
    });
    const std::uint64_t era = all ? Leftover::ripe : readers.end_era();
    for (Leftover& left : list_)
      left.era = std::exchange(left.held, false) ? std::min(left.era, era) : Leftover::ripe;
  }

  // Oldest first.
  template <class Predicate>
  void destroy_if(const Predicate& wanted) noexcept {
    if (size() == 0) return;
    std::unique_lock lock(latch_);
    ++walkers_;
    // NOLINTNEXTLINE(modernize-loop-convert): the list may grow while a destructor runs
    for (std::size_t i = 0; i < list_.size(); ++i) {
      if (!list_[i].is_waiting() || !wanted(list_[i])) continue;
      list_[i].destroyer = std::this_thread::get_id();
      Leftover going = list_[i];
      lock.unlock();
      going.destroy();
      lock.lock();
      list_[i].block = nullptr;
      size_.store(size() - 1, std::memory_order_release);
    }
    if (--walkers_ == 0) close_gaps();
  }

  // Counts what other threads are destroying, but not what this one is.
  template <class Predicate>
  [[nodiscard]] bool has(const Predicate& wanted) const noexcept {
    if (size() == 0) return false;
    const std::lock_guard lock(latch_);
    return std::any_of(list_.begin(), list_.end(), [&](const Leftover& left) {
      return left.block != nullptr && left.destroyer != std::this_thread::get_id() && wanted(left);
    });
  }

  // Marks the blocks that this thread is destroying. Returns whether there are any.
  bool set_stuck(bool stuck) noexcept {
    const std::lock_guard lock(latch_);
    bool any = false;
    for (Leftover& left : list_) {
      if (left.block == nullptr || left.destroyer != std::this_thread::get_id()) continue;
      left.stuck = stuck;
      any = true;
    }
    return any;
  }

  // These blocks are then never destroyed.
  template <class Predicate>
  void abandon_if(const Predicate& wanted) noexcept {
    const std::lock_guard lock(latch_);
    for (Leftover& left : list_) {
      if (!left.is_waiting() || !wanted(left)) continue;
      left.block = nullptr;
      size_.store(size() - 1, std::memory_order_release);
    }
  }

  // For the child of a fork, in which other threads may have stopped anywhere.
  void forget_other_threads() noexcept {
    if (!latch_.undisturbed_since(latch_.version())) {
      ::new (&list_) std::vector<Leftover>;
      latch_.unlock();
    }
    std::size_t size = walkers_ = 0;
    for (Leftover& left : list_) {
      const bool mine = left.destroyer == std::this_thread::get_id();
      if (!mine && left.destroyer != std::thread::id()) left.block = nullptr;
      size += left.block != nullptr ? 1 : 0;
      walkers_ += left.block != nullptr && mine ? 1 : 0;
    }
    size_.store(size);
  }

 private:
  void close_gaps() noexcept {
    std::erase_if(list_, [](const Leftover& left) { return left.block == nullptr; });
    if (list_.empty() && list_.capacity() > 1024) list_ = std::vector<Leftover>();
  }

  mutable Latch latch_;
  std::atomic<std::size_t> size_{0};
  std::size_t walkers_ = 0;  // while there are any, no block changes its place
  std::vector<Leftover> list_;
};

}  // namespace proust::PROUST_BUILD::detail
