// The runtime's one state in a process, whichever shared libraries use it.
#pragma once

#include <pthread.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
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
    self->has_key_ = pthread_key_create(&self->key_, [](void* txn) {
                       created().detach_thread(*static_cast<Txn*>(txn));
                     }) == 0;
    pthread_atfork([] { created().lock_all(); }, [] { created().unlock_all(); },
                   [] { created().forget_other_threads(); });
    self->home_ = &beacon;
    std::atexit([] { created().exiting_ = true; });
    return self;
  }

  // Gives the calling thread a Txn of its own, if there is a way to get it back.
  [[gnu::noinline]] void attach_thread() {
    ThreadState& thread = thread_state();
    if (thread.ending || !has_key_) return;
    // The key has the Txn too, because emulated thread-local storage may be freed before the key's turn.
    auto* txn = static_cast<Txn*>(pthread_getspecific(key_));
    if (txn == nullptr) txn = &pool.rent();
    if (pthread_setspecific(key_, txn) != 0) return pool.give_back(*txn);
    thread.current = txn;
  }

  // At exit, code stays where it is, and what a destructor needs may be gone.
  [[nodiscard]] bool may_unload(const Beacon* module) const noexcept { return module != home_ && !exiting_; }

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
  void detach_thread(Txn& txn) noexcept {
    ThreadState& thread = thread_state();
    const bool idle = internals(txn).status.phase == Phase::idle;
    thread = {&txn, true};
    if (idle) internals(txn).collector.settle_all();
    thread.current = nullptr;
    if (idle) pool.give_back(txn);
  }

  // In the order in which they nest.
  std::array<std::mutex*, 9> mutexes() noexcept {
    return {&split_mutex,  &pool.mutex(),      &authors.mutex(), &priority.mutex(), &readers.mutex(),
            &gate.mutex(), &cell_gate.mutex(), &moments.mutex(), &watch.mutex()};
  }
  void lock_all() noexcept {
    for (std::mutex* mutex : mutexes()) mutex->lock();
    watch.lock_members();
  }
  void unlock_all() noexcept {
    watch.unlock_members();
    for (std::mutex* mutex : mutexes()) mutex->unlock();
  }

  void forget_other_threads() noexcept {
    Txn* current = thread_state().current;
    const Transaction* tx = current == nullptr ? nullptr : &internals(*current);
    while (tx != nullptr && !tx->manager.has_priority()) tx = tx->host;
    priority.reset(tx != nullptr);
    sleepers.reset();
    Collector::forget_other_threads(readers, [&](const Collector& collector) {
      return current != nullptr && &collector == &internals(*current).collector;
    });
    moments.drop_other_threads();
    pool.reclaim_none_in_use();
    unlock_all();
    gate.reset();
    cell_gate.reset();
  }

  pthread_key_t key_{};
  bool has_key_ = false;
  const Beacon* home_ = nullptr;
  std::atomic<bool> exiting_{false};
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
