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
  static constexpr std::uint64_t unchecked = ~std::uint64_t{0};
  static constexpr std::uint64_t ripe = 0;

  [[nodiscard]] bool is_waiting() const noexcept {
    return block != nullptr && destroyer == std::thread::id();
  }
  void destroy() const noexcept {
    if (block != nullptr) disposer->destroy(block);
  }

  const void* block = nullptr;  // null leaves a gap in a list
  const Disposer* disposer = nullptr;
  Source* source = nullptr;
  Zone zone = every_zone;
  std::uint64_t era = unchecked;  // the last in which a look can have found it
  bool held = false;
  bool stuck = false;  // its destructor is waiting for that of another block
  std::thread::id destroyer{};
};

// Marks the blocks that no look can see as ripe. Returns whether those are all.
inline bool mark_ripe(std::span<Retired> blocks, Readers& readers) noexcept {
  bool all = true;
  readers.for_each_look([&](const Look& look) {
    const auto sees = [&](const Retired& retired) {
      return retired.block != nullptr && look.era <= retired.era && look.covers(retired.source, retired.zone);
    };
    if (std::none_of(blocks.begin(), blocks.end(), sees)) return;
    if (look.era == readers.era() && look.ends_soon()) return;
    for (Retired& retired : blocks) retired.held = retired.held || sees(retired);
    all = false;
  });
  const std::uint64_t era = all ? Retired::ripe : readers.end_era();
  for (Retired& retired : blocks)
    retired.era = std::exchange(retired.held, false) ? std::min(retired.era, era) : Retired::ripe;
  return all;
}

// One thread's blocks that have outlasted their updates. Any thread may destroy them. A block stays listed
// until its destructor has returned, so that its object and its module can wait for that.
class Leftovers {
 public:
  [[nodiscard]] std::size_t size() const noexcept { return size_.load(std::memory_order_acquire); }

  // Takes those that are not ripe. With no memory even for that, a block is never destroyed.
  void take(std::span<Retired> blocks) noexcept {
    const std::lock_guard lock(latch_);
    for (Retired& retired : blocks) {
      if (retired.block == nullptr || retired.era == Retired::ripe) continue;
      std::atomic<bool>& flag = retired.source->has_leftovers;
      if (!flag.load(std::memory_order_relaxed)) flag.store(true, std::memory_order_relaxed);
      try {
        list_.push_back(retired);
        size_.store(size() + 1, std::memory_order_release);
      } catch (const std::bad_alloc&) {
      }
      retired.block = nullptr;
    }
  }

  void mark(Readers& readers) noexcept {
    const std::lock_guard lock(latch_);
    mark_ripe(list_, readers);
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
      const Retired retired = list_[i];
      lock.unlock();
      retired.destroy();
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
    return std::any_of(list_.begin(), list_.end(), [&](const Retired& retired) {
      return retired.block != nullptr && retired.destroyer != std::this_thread::get_id() && wanted(retired);
    });
  }

  // Marks the blocks that this thread is destroying. Returns whether there are any.
  bool set_stuck(bool stuck) noexcept {
    const std::lock_guard lock(latch_);
    bool any = false;
    for (Retired& retired : list_) {
      if (retired.block == nullptr || retired.destroyer != std::this_thread::get_id()) continue;
      retired.stuck = stuck;
      any = true;
    }
    return any;
  }

  // These blocks are then never destroyed.
  template <class Predicate>
  void abandon_if(const Predicate& wanted) noexcept {
    const std::lock_guard lock(latch_);
    for (Retired& retired : list_) {
      if (!retired.is_waiting() || !wanted(retired)) continue;
      retired.block = nullptr;
      size_.store(size() - 1, std::memory_order_release);
    }
  }

  // For the child of a fork, in which other threads may have stopped anywhere.
  void forget_other_threads() noexcept {
    if (!latch_.undisturbed_since(latch_.version())) {
      ::new (&list_) std::vector<Retired>;
      latch_.unlock();
    }
    std::size_t size = walkers_ = 0;
    for (Retired& retired : list_) {
      const bool mine = retired.destroyer == std::this_thread::get_id();
      if (!mine && retired.destroyer != std::thread::id()) retired.block = nullptr;
      size += retired.block != nullptr ? 1 : 0;
      walkers_ += retired.block != nullptr && mine ? 1 : 0;
    }
    size_.store(size);
  }

 private:
  void close_gaps() noexcept {
    std::erase_if(list_, [](const Retired& retired) { return retired.block == nullptr; });
    if (list_.empty() && list_.capacity() > 1024) list_ = std::vector<Retired>();
  }

  mutable Latch latch_;
  std::atomic<std::size_t> size_{0};
  std::size_t walkers_ = 0;  // while there are any, no block changes its place
  std::vector<Retired> list_;
};

}  // namespace proust::PROUST_BUILD::detail
