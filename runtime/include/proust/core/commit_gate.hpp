// Lets a thread act at a moment when no commit is under way. A commit pays for that with two stores to its
// own line and one load of a line that nobody writes, and with no fence.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <mutex>
#include <thread>

#include "proust/support/fences.hpp"
#include "proust/support/machine.hpp"
#include "proust/support/roster.hpp"

namespace proust::PROUST_BUILD::detail {

class CommitGate {
  enum class Place : std::uint8_t { outside, inside, queued };

 public:
  // One thread's way through. It is inside from before it validates until it has installed its edits.
  class Pass {
   public:
    explicit Pass(CommitGate& gate) noexcept : gate_(gate), member_(gate.places_, place_) {}

    // False if someone is watching. The caller is then inside only after enter_slowly().
    [[nodiscard]] PROUST_INLINE bool enter() noexcept {
      hooks::step();
      place_.store(Place::inside, std::memory_order_relaxed);
      std::atomic_signal_fence(std::memory_order_seq_cst);  // whoever closes the gate does the rest
      return !gate_.watched();
    }

    void enter_slowly() noexcept {
      if (!enter() && (gate_.word_.load() & (closed | unfenced)) != 0) wait_until_open();
    }

    PROUST_INLINE void leave() noexcept { place_.store(Place::outside, std::memory_order_release); }
    [[nodiscard]] bool is_inside() const noexcept { return place_.load() == Place::inside; }

   private:
    [[gnu::noinline]] void wait_until_open() noexcept {
      for (;;) {
        place_.store(Place::inside);
        if (!gate_.is_closed() || !PROUST_RULE(stop_at_the_gate)) return;
        place_.store(Place::queued, std::memory_order_release);
        for (Waiter waiter; gate_.is_closed();) waiter.pause();
      }
    }

    CommitGate& gate_;
    std::atomic<Place> place_{Place::outside};
    Roster<std::atomic<Place>>::Member member_;
  };

  // While there is a watcher, commits take the slow way.
  void add_watcher() noexcept { word_.fetch_add(one_watcher); }
  void remove_watcher() noexcept { word_.fetch_sub(one_watcher); }
  [[nodiscard]] PROUST_INLINE bool watched() const noexcept {
    return word_.load(std::memory_order_acquire) != 0;
  }

  // Calls act() when the commits under way have ended, and before any other begins.
  template <class Act>
  void between_commits(Act act) noexcept {
    close();
    hooks::step();
    act();
    word_.fetch_and(~closed);
    in_use_.store(false, std::memory_order_release);
  }

  std::mutex& mutex() noexcept { return places_.mutex(); }

  // For the child of a fork, where no other thread exists.
  void reset() noexcept {
    places_.for_each([](std::atomic<Place>& place) { place.store(Place::outside); });
    word_.fetch_and(~closed);
    in_use_.store(false);
  }

 private:
  static constexpr std::uint32_t closed = 1;
  static constexpr std::uint32_t unfenced = 2;  // the system cannot fence other threads
  static constexpr std::uint32_t one_watcher = 4;

  [[nodiscard]] bool is_closed() const noexcept { return (word_.load() & closed) != 0; }

  // A commit runs the user's destructors, which may need another commit to get through. So a wait that lasts
  // lets the queue pass, and starts again with more patience.
  [[gnu::noinline]] void close() noexcept {
    for (Waiter waiter; in_use_.exchange(true, std::memory_order_acquire);) waiter.pause();
    for (std::uint64_t sleeps = 8;; sleeps *= 2) {
      for (Waiter waiter; anyone_is(Place::queued);) waiter.pause();
      hooks::step();
      word_.fetch_or(closed);
      fence();
      if (!PROUST_RULE(drain_commits) || drains_within(Waiter::spins + Waiter::yields + sleeps)) return;
      word_.fetch_and(~closed);
    }
  }

  bool drains_within(std::uint64_t pauses) noexcept {
    for (Waiter waiter; anyone_is(Place::inside); waiter.pause()) {
      if (pauses-- == 0) return false;
    }
    return true;
  }

  void fence() noexcept {
    if (hooks::simulated || (word_.load() & unfenced) != 0 || fence_other_threads()) return;
    // A sandbox has taken the call away. No processor keeps a store to itself for this long.
    word_.fetch_or(unfenced);
    const Uncancellable guard;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }

  bool anyone_is(Place wanted) noexcept {
    bool found = false;
    places_.for_each([&](const std::atomic<Place>& place) { found = found || place.load() == wanted; });
    return found;
  }

  alignas(cache_line) std::atomic<std::uint32_t> word_{allow_remote_fences() ? 0 : unfenced};
  alignas(cache_line) std::atomic<bool> in_use_{false};
  Roster<std::atomic<Place>> places_;
};

}  // namespace proust::PROUST_BUILD::detail
