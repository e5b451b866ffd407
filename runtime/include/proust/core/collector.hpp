// When a thread destroys what it has unlinked. Objects come here through core/reclaimer.hpp.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "proust/core/leftovers.hpp"

namespace proust::PROUST_BUILD::detail {

// A block is fresh until the end of the attempt that unlinked it, and is then destroyed. It is left over
// instead if a stalled look can see it, or if the thread is busy: it updates so often, among other threads'
// looks, that reading their lines each time would keep those on the move. Destructors run in a loop, and
// under no latch.
class Collector : public Reader {
 public:
  explicit Collector(Readers& readers) : Reader(readers) {
    fresh_.reserve(batch);
    readers.enroll(*this);
  }
  Collector(const Collector&) = delete;
  Collector& operator=(const Collector&) = delete;
  ~Collector() {
    settle();
    Readers::withdraw(*this);
  }

  // With no memory even for this, the block is never destroyed.
  PROUST_INLINE void add(const void* block, const Disposer& disposer, Source& source, Zone zone) noexcept {
    try {
      fresh_.push_back(gap);  // to copy a temporary would stall on its stores
      fresh_.back() = {block, &disposer, &source, zone};
    } catch (const std::bad_alloc&) {
    }
  }

  // For a block that has been linked again. It is quickest if blocks come back in the reverse order.
  void take_back(const void* block) noexcept {
    for (std::size_t left = fresh_.size(); left != 0; --left) {
      taken_back_ = (taken_back_ + fresh_.size() - 1) % fresh_.size();
      if (fresh_[taken_back_].block != block) continue;
      fresh_[taken_back_].block = nullptr;
      return;
    }
  }

  [[nodiscard]] std::size_t fresh() const noexcept { return fresh_.size(); }

  // The end of an update.
  PROUST_INLINE void collect() noexcept {
    if (!fresh_.empty()) end_update();
  }

  // Runs no destructors but those of the fresh blocks.
  [[gnu::noinline]] void release_fresh() noexcept {
    exclusively([] {});
  }

  // For a thread that is about to sleep.
  void settle() noexcept {
    exclusively([&] { sweep(*this); });
  }

  // For a thread that ends, perhaps as the last of those that kept others busy.
  void settle_all() noexcept {
    exclusively([&] {
      all().for_each([&](Reader& other) {
        if (of(other).busy_.load(std::memory_order_relaxed)) of(other).busy_ = false;
        sweep(of(other));
      });
    });
  }

  // These two are for an object that is going, at which no one looks any more.
  [[gnu::noinline]] void destroy_fresh_of(const Source& source) noexcept {
    try {
      for (; fresh_.size() - indexed_ > batch; ++indexed_) index_.emplace(fresh_[indexed_].source, indexed_);
    } catch (const std::bad_alloc&) {
    }
    for (std::size_t i = indexed_; i < fresh_.size(); ++i) {
      if (fresh_[i].source == &source) fresh_[i].destroy();
    }
    while (const auto entry = index_.extract(&source)) fresh_[entry.mapped()].destroy();
  }

  [[gnu::noinline]] static void destroy_leftovers_of(const Source& source, Readers& readers) noexcept {
    const auto is_ours = [&](const Retired& retired) { return retired.source == &source; };
    readers.for_each([&](Reader& other) {
      Leftovers& left = of(other).left_;
      left.destroy_if(is_ours);
      if (!left.has(is_ours)) return;
      // The old values of two objects may each own the other object, so one such wait never awaits another.
      const bool within_block = set_stuck(readers, true);
      const auto is_awaited = [&](const Leftover& each) {
        return is_ours(each) && !(within_block && each.stuck);
      };
      for (Waiter waiter; left.has(is_awaited);) waiter.pause();
      set_stuck(readers, false);
    });
  }

  // For a module that is being unloaded. What a stalled look holds for too long is never destroyed.
  static void destroy_leftovers_from(const void* module, Readers& readers) noexcept {
    const auto is_ours = [&](const Retired& retired) { return retired.disposer->module == module; };
    const auto deadline = Clock::now() + patience;
    readers.for_each([&](Reader& other) {
      Leftovers& left = of(other).left_;
      for (Waiter waiter; left.has(is_ours); waiter.pause()) {
        left.mark(readers);
        left.destroy_if([&](const Leftover& each) { return is_ripe(each) && is_ours(each); });
        if (Clock::now() > deadline) left.abandon_if(is_ours);
      }
    });
  }

  // For the child of a fork. `is_mine` says whether a Collector belongs to its one thread.
  template <class Predicate>
  static void forget_other_threads(Readers& readers, Predicate is_mine) noexcept {
    readers.for_each([&](Reader& reader) {
      if (reader.is_looking() && !is_mine(of(reader))) reader.end_look();
      of(reader).left_.forget_other_threads();
    });
  }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr Retired gap{};
  static constexpr std::size_t batch = 64;            // updates of a busy thread
  static constexpr std::size_t usual_limit = 1024;    // leftovers, beyond which the thread waits for readers
  static constexpr std::chrono::seconds patience{1};  // with such a wait, and with a batch

  static Collector& of(Reader& reader) noexcept { return static_cast<Collector&>(reader); }
  static bool is_ripe(const Leftover& left) noexcept { return left.era == Leftover::ripe; }

  static bool set_stuck(Readers& readers, bool stuck) noexcept {
    bool any = false;
    readers.for_each([&](Reader& other) { any = of(other).left_.set_stuck(stuck) || any; });
    return any;
  }

  [[gnu::noinline]] void end_update() noexcept {
    exclusively([&] {
      if (++updates_ % batch == 0 || busy_.load(std::memory_order_relaxed) || left_.size() != 0) [[unlikely]]
        tend_leftovers();
    });
    if (left_.size() < usual_limit) {
      limit_ = usual_limit;
    } else if (left_.size() > limit_ && !is_looking()) {
      wait_for_room();
    }
  }

  [[gnu::noinline]] void tend_leftovers() noexcept {
    const Clock::time_point now = Clock::now();
    const bool recent = now - reviewed_.load(std::memory_order_relaxed) < patience;
    const bool ends_batch = updates_ % batch == 0;
    if (ends_batch) {
      const std::uint64_t looks = all().looks_of_others(*this);
      const bool among_others = looks - std::exchange(looks_of_others_, looks) >= batch;
      busy_.store(recent && among_others, std::memory_order_relaxed);
      reviewed_.store(now, std::memory_order_relaxed);
    }
    const bool busy = recent && busy_.load(std::memory_order_relaxed);
    if (busy && fresh_.size() < usual_limit) {
      left_.take(fresh_);
      clear_fresh();
    }
    if (ends_batch || (!busy && left_.size() <= batch)) sweep(*this);
    if (updates_ % (4 * batch) == 0) sweep_for_idle_threads(std::exchange(helped_, now));
    if (updates_ % (batch * batch) == 0) all().call_roll();
  }

  // One node that was taken off a linked list keeps alive all that are taken off after it.
  void sweep_for_idle_threads(Clock::time_point since) noexcept {
    all().for_each([&](Reader& other) {
      if (of(other).reviewed_.load(std::memory_order_relaxed) <= since) sweep(of(other));
    });
  }

  void sweep(Collector& owner) noexcept {
    if (owner.left_.size() == 0) return;
    owner.left_.mark(all());
    owner.left_.destroy_if(is_ripe);
  }

  // A reader that is off its CPU soon comes back. One that is stuck in the user's code may be waiting for us.
  [[gnu::noinline]] void wait_for_room() noexcept {
    exclusively([&] {
      const auto deadline = Clock::now() + patience;
      for (Waiter waiter; sweep(*this), left_.size() > limit_ / 2 && Clock::now() < deadline;)
        waiter.pause_longer();
      limit_ = std::max(usual_limit, 2 * left_.size());
    });
  }

  // Does the work and then releases the fresh blocks, unless a destructor has brought the thread here again.
  template <class Work>
  void exclusively(Work work) noexcept {
    if (std::exchange(collecting_, true)) return;
    work();
    for (std::size_t done = 0, end = 0; done != (end = fresh_.size());) {
      skip_in_searches(end);  // so that one destructor never runs within another
      all().for_each_look([&](const Look& look) { leave_over_if_held(done, look); });
      for (; done != end; ++done) fresh_[done].destroy();
    }
    clear_fresh();
    collecting_ = false;
  }

  [[gnu::noinline]] void leave_over_if_held(std::size_t first, const Look& look) noexcept {
    const std::span blocks = std::span(fresh_).subspan(first);
    if (holds_up(look, blocks, all())) left_.take(blocks, &look, all().end_era());
  }

  // Makes destroy_fresh_of() pass over the first `count` blocks, and no others.
  void skip_in_searches(std::size_t count) noexcept {
    indexed_ = count;
    if (!index_.empty()) deallocate(index_);
  }

  PROUST_INLINE void clear_fresh() noexcept {
    if (fresh_.size() > usual_limit) deallocate(fresh_);
    fresh_.clear();
    skip_in_searches(0);
  }

  template <class Container>
  [[gnu::noinline]] static void deallocate(Container& container) noexcept {
    container = Container();
  }

  std::vector<Retired> fresh_;
  // Of the first fresh blocks, for an attempt that makes many and also destroys many objects.
  std::unordered_multimap<const Source*, std::size_t> index_;
  std::size_t indexed_ = 0;
  std::size_t taken_back_ = 0;  // where the last search ended
  bool collecting_ = false;
  std::size_t limit_ = usual_limit;
  std::uint64_t updates_ = 0;
  std::uint64_t looks_of_others_ = 0;
  Clock::time_point helped_;  // when it last swept for idle threads

  alignas(cache_line) Leftovers left_;
  std::atomic<bool> busy_{false};
  std::atomic<Clock::time_point> reviewed_{};  // the end of its last batch
};

}  // namespace proust::PROUST_BUILD::detail
