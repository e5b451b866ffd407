// The runtime's one state in a process, whichever shared libraries use it.
#pragma once

#include <pthread.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <new>
#include <utility>

#include "proust/core/txn_pool.hpp"
#include "proust/support/modules.hpp"

namespace proust::PROUST_BUILD::detail {

struct ThreadState {
  Txn* current = nullptr;
  bool ending = false;  // it has given its Txn back
};

// Lives in the first module to load, and is never destroyed: threads and static destructors may run
// transactions after main returns. Only that module's code is ever called back, so the others may be
// unloaded.
class Process : public Commons {
 public:
  // Raise this with each release that changes the layout or the meaning of anything that modules share.
  static constexpr std::uint64_t version = 2;

  PROUST_PER_MODULE static void* create() noexcept {
    alignas(Process) static std::array<std::byte, sizeof(Process)> room;
    auto* self = ::new (room.data()) Process;
    self->thread_state = []() noexcept -> ThreadState& {
      static constinit thread_local ThreadState state;
      return state;
    };
    self->has_key_ = pthread_key_create(&self->key_, [](void* /*state*/) { created().detach_thread(); }) == 0;
    pthread_atfork([] { created().lock_all(); }, [] { created().unlock_all(); },
                   [] { created().forget_other_threads(); });
    return self;
  }

  // Gives the calling thread a Txn of its own, if there is a way to get it back.
  [[gnu::noinline]] void attach_thread() {
    ThreadState& thread = thread_state();
    if (!thread.ending && has_key_ && pthread_setspecific(key_, &thread) == 0) thread.current = &pool.rent();
  }

  TxnPool pool{*this};
  ThreadState& (*thread_state)() noexcept = nullptr;

 private:
  Process() = default;

  // Waits only in a fork that overtakes the end of create().
  PROUST_PER_MODULE static Process& created() noexcept {
    for (Waiter waiter;; waiter.pause()) {
      if (void* state = beacon.state.load(std::memory_order_acquire)) return *static_cast<Process*>(state);
    }
  }

  // Key destructors run after those of thread-local variables, and again for a key that one of them sets.
  void detach_thread() noexcept {
    thread_state().ending = true;
    Txn* txn = std::exchange(thread_state().current, nullptr);
    if (txn != nullptr && internals(*txn).status.phase == Phase::idle) pool.give_back(*txn);
  }

  // In the order in which they nest.
  std::array<std::mutex*, 4> mutexes() noexcept {
    return {&split_mutex, &pool.mutex(), &authors.mutex(), &priority.mutex()};
  }
  void lock_all() noexcept {
    for (std::mutex* mutex : mutexes()) mutex->lock();
  }
  void unlock_all() noexcept {
    for (std::mutex* mutex : mutexes()) mutex->unlock();
  }

  void forget_other_threads() noexcept {
    Txn* current = thread_state().current;
    const Transaction* tx = current == nullptr ? nullptr : &internals(*current);
    while (tx != nullptr && !tx->manager.has_priority()) tx = tx->host;
    priority.reset(tx != nullptr);
    sleepers.reset();
    pool.reclaim_none_in_use();
    unlock_all();
  }

  pthread_key_t key_{};
  bool has_key_ = false;
};

PROUST_PER_MODULE [[gnu::noinline]] inline Process& join_process() noexcept {
#ifdef _LIBCPP_VERSION
  constexpr std::uint64_t library = 1;
#else
  constexpr std::uint64_t library = 0;
#endif
  // The sizes tell apart builds such as _GLIBCXX_DEBUG.
  light_beacon(Process::version << 48 | library << 41 | std::uint64_t{hooks::simulated} << 40 |
                   sizeof(Process) << 20 | sizeof(Transaction),
               Process::create);
  return *static_cast<Process*>(beacon.state.load(std::memory_order_acquire));
}

PROUST_PER_MODULE inline Process& process() noexcept {
  void* state = beacon.state.load(std::memory_order_acquire);
  return state != nullptr ? *static_cast<Process*>(state) : join_process();
}

// Joining takes the loader's locks, which is safest while the module is being loaded. It also means that a
// program that uses Proust has the state itself, and can unload any plugin.
PROUST_PER_MODULE inline Process& joined_at_load = process();

}  // namespace proust::PROUST_BUILD::detail
