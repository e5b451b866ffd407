// The moments that open snapshots see. A commit that changes an object after one of them first saves what it
// is about to lose, in that object's *past*. docs/internals/guarantees.md has the argument.
#pragma once

#include <pthread.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "proust/core/commit_gate.hpp"
#include "proust/core/errors.hpp"
#include "proust/support/latch.hpp"
#include "proust/support/modules.hpp"

namespace proust::PROUST_BUILD::detail {

// Its address stands for this program or library.
PROUST_PER_MODULE inline constinit std::atomic<bool> module_is_unloading{false};

// A past of any type. Its module is the one whose code will free it, or null once that has been unloaded.
struct AnyPast {
  std::atomic<const void*> module{nullptr};
  void (*destroy)(AnyPast*) noexcept = nullptr;
};

// Pasts by the address of their object. A search takes no lock.
class PastDirectory {
 public:
  [[nodiscard]] AnyPast* find(const void* owner) const noexcept {
    const Slot* slot = slot_of(owner);
    return slot == nullptr ? nullptr : slot->past.load(std::memory_order_acquire);
  }

  // Returns the owner's past, which is this one unless it has one already.
  [[gnu::noinline]] AnyPast* add(const void* owner, AnyPast* past) {
    Shard& shard = shards_[shard_of(owner)];
    const std::lock_guard lock(shard.latch);
    if (AnyPast* earlier = find(owner)) return earlier;
    if (shard.newest == nullptr || 2 * shard.newest->used >= shard.newest->slots.size()) grow(shard);
    shard.newest->put(owner, past);
    return past;
  }

  AnyPast* take(const void* owner) noexcept {
    if (find(owner) == nullptr) return nullptr;
    const std::lock_guard lock(shards_[shard_of(owner)].latch);
    return slot_of(owner)->past.exchange(nullptr);
  }

  // Calls visit(owner) for each that has had a past. Unless `quiet`, visit must not change the directory.
  template <class Visit>
  void for_each_owner(bool quiet, Visit visit) noexcept {
    for (Shard& shard : shards_) {
      std::unique_lock lock(shard.latch, std::defer_lock);
      if (!quiet) lock.lock();
      if (shard.newest == nullptr) continue;
      for (const Slot& slot : shard.newest->slots) {
        if (const void* owner = slot.owner.load(std::memory_order_relaxed)) visit(owner);
      }
    }
  }

  // For the child of a fork.
  void unlock() noexcept {
    for (Shard& shard : shards_) std::construct_at(&shard.latch);
  }

 private:
  struct Slot {
    std::atomic<const void*> owner{nullptr};
    std::atomic<AnyPast*> past{nullptr};
  };

  struct Table {
    explicit Table(std::size_t size) : slots(size) {}

    // The owner's slot, or else the vacant one that ends its search.
    Slot& search(const void* owner) noexcept {
      for (auto i = static_cast<std::size_t>(scramble(owner) >> 28);; ++i) {
        Slot& slot = slots[i & (slots.size() - 1)];
        const void* there = slot.owner.load(std::memory_order_acquire);
        if (there == owner || there == nullptr) return slot;
      }
    }

    void put(const void* owner, AnyPast* past) noexcept {
      Slot& slot = search(owner);
      slot.past.store(past, std::memory_order_release);
      if (slot.owner.exchange(owner, std::memory_order_release) == nullptr) ++used;
    }

    std::vector<Slot> slots;
    std::size_t used = 0;
    std::unique_ptr<Table> outgrown;  // a search may still be in it
  };

  struct Shard {
    Latch latch;
    std::atomic<Table*> published{nullptr};
    std::unique_ptr<Table> newest;
  };

  static std::uint64_t scramble(const void* owner) noexcept {
    return reinterpret_cast<std::uintptr_t>(owner) * golden_ratio;
  }
  static std::size_t shard_of(const void* owner) noexcept {
    return static_cast<std::size_t>(scramble(owner) >> 60);
  }

  Slot* slot_of(const void* owner) const noexcept {
    Table* table = shards_[shard_of(owner)].published.load(std::memory_order_acquire);
    Slot* slot = table == nullptr ? nullptr : &table->search(owner);
    return slot != nullptr && slot->owner.load(std::memory_order_acquire) == owner ? slot : nullptr;
  }

  static void grow(Shard& shard) {
    auto table = std::make_unique<Table>(shard.newest == nullptr ? 4 : 2 * shard.newest->slots.size());
    for (std::size_t i = 0; shard.newest != nullptr && i < shard.newest->slots.size(); ++i) {
      const Slot& slot = shard.newest->slots[i];
      if (AnyPast* past = slot.past.load()) table->put(slot.owner.load(), past);
    }
    table->outgrown = std::move(shard.newest);
    shard.newest = std::move(table);
    shard.published.store(shard.newest.get(), std::memory_order_release);
  }

  std::array<Shard, 16> shards_;
};

class Moment;

// All the moments of a process.
class Moments {
 public:
  Moments(CommitGate& gate, CommitGate& cell_gate) noexcept : snapshots_{gate}, pins_{cell_gate} {}

  // Only for a commit. The open moments change only between commits.
  [[nodiscard]] Moment* first_open() const noexcept { return snapshots_.first; }
  // Only for a commit that is inside the cell gate. Pins are moments of the generated objects alone.
  [[nodiscard]] Moment* first_pin() const noexcept { return pins_.first; }

  // Frees the pasts of an object that is being destroyed, since another may come to have its address.
  template <class Past>
  PROUST_INLINE void forget(const void* owner) noexcept {
    if (first_.load(std::memory_order_acquire) != nullptr) [[unlikely]]
      forget_slowly<Past>(owner);
  }

  // The module's code is about to go. Its pasts go to the next module that uses them, or are never freed.
  inline void disown(const void* module) noexcept;

  std::mutex& mutex() noexcept { return mutex_; }

  // For the child of a fork, which holds mutex().
  inline void drop_other_threads() noexcept;

 private:
  friend Moment;

  // A list that changes only while its gate is closed.
  struct Open {
    CommitGate& gate;
    Moment* first = nullptr;
  };

  template <class Past>
  void forget_slowly(const void* owner) noexcept;
  inline AnyPast* take_any(const void* owner, bool wait) noexcept;

  Open snapshots_;
  Open pins_;
  std::atomic<Moment*> first_{nullptr};  // with those that are being freed
  alignas(cache_line) std::mutex mutex_;
};

// The state of all objects between two commits, for as long as this lives.
class Moment {
 public:
  [[gnu::noinline]] explicit Moment(Moments& all, bool is_pin = false) noexcept
      : all_(all), open_(is_pin ? all.pins_ : all.snapshots_) {
    {
      const std::lock_guard lock(all_.mutex_);
      next_ = all_.first_.exchange(this);
    }
    open_.gate.between_commits([this] {
      const std::lock_guard lock(all_.mutex_);
      next_open_ = std::exchange(open_.first, this);
      open_.gate.add_watcher();
    });
  }
  Moment(const Moment&) = delete;
  Moment& operator=(const Moment&) = delete;

  [[gnu::noinline]] ~Moment() {
    open_.gate.between_commits([this] {
      const std::lock_guard lock(all_.mutex_);
      close();
    });
    const Uncancellable guard;
    pasts_.for_each_owner(/*quiet=*/true, [this](const void* owner) { free_past_of(owner); });
    const std::lock_guard lock(all_.mutex_);
    unlist();
  }

  [[nodiscard]] Moment* next_open() const noexcept { return next_open_; }

  // Null if the object has no past yet. Then no commit has changed it since the moment.
  template <class Past>
  [[nodiscard]] Past* find(const void* owner) const noexcept {
    AnyPast* any = pasts_.find(owner);
    if (any == nullptr) return nullptr;
    if (any->module.load(std::memory_order_relaxed) == nullptr) [[unlikely]] {
      const std::lock_guard lock(all_.mutex_);
      adopt<Past>(*any);
    }
    return &static_cast<Held<Past>*>(any)->past;
  }

  // Makes the past from `args` if there is none. Every change to the object comes after that, so the
  // constructor sees it as it was at the moment; one that loses a race may not, and its work is discarded.
  template <class Past, class... Args>
  PROUST_INLINE Past& past_of(const void* owner, const Args&... args) {
    Past* past = find<Past>(owner);
    return past != nullptr ? *past : make_past<Past>(owner, args...);
  }

  // For a commit, which must not fail on a snapshot's account. If keep() throws, the snapshot does instead.
  template <class Keep>
  void try_to_keep(Keep keep) {
    if (spoiled_.load(std::memory_order_acquire)) return;
    try {
      keep();
    } catch (...) {
      spoiled_.store(true, std::memory_order_release);
      if (caught_end_of_thread()) throw;
    }
  }

  // Call this after a read, and before its result is used.
  void expect_intact() const {
    if (spoiled_.load(std::memory_order_acquire))
      throw UsageError(
          "proust: this snapshot is lost, because saving an old value for it threw an exception");
  }

 private:
  friend Moments;

  template <class Past>
  struct Held : AnyPast {
    template <class... Args>
    explicit Held(const Args&... args) : past(args...) {}

    Past past;
  };

  template <class Past, class... Args>
  [[gnu::noinline]] Past& make_past(const void* owner, const Args&... args) {
    auto made = std::make_unique<Held<Past>>(args...);
    adopt<Past>(*made);
    hooks::step();
    AnyPast* const winner = pasts_.add(owner, made.get());
    return winner == made.get() ? made.release()->past : static_cast<Held<Past>*>(winner)->past;
  }

  template <class Past>
  PROUST_PER_MODULE static void destroy(AnyPast* any) noexcept {
    delete static_cast<Held<Past>*>(any);
  }

  template <class Past>
  static void adopt(AnyPast& any) noexcept {
    if (module_is_unloading.load(std::memory_order_relaxed)) return;
    any.destroy = &destroy<Past>;
    any.module.store(&module_is_unloading, std::memory_order_relaxed);
  }

  // The destructor may destroy other objects and run transactions, so it runs under no lock.
  void free_past_of(const void* owner) noexcept {
    std::unique_lock lock(all_.mutex_);
    AnyPast* const past = pasts_.take(owner);
    if (past == nullptr || past->module.load() == nullptr) return;
    freeing_ = {owner, past->module.load()};
    lock.unlock();
    past->destroy(past);
    lock.lock();
    freeing_ = {};
  }

  // These three are called under the mutex.
  void close() noexcept {
    Moment** link = &open_.first;
    while (*link != nullptr && *link != this) link = &(*link)->next_open_;
    if (*link == nullptr) return;
    *link = next_open_;
    open_.gate.remove_watcher();
  }

  void unlist() noexcept {
    Moment* earlier = all_.first_.load();
    if (earlier == this) return all_.first_.store(next_);
    while (earlier->next_ != this) earlier = earlier->next_;
    earlier->next_ = next_;
  }

  [[nodiscard]] bool is_elsewhere() const noexcept { return pthread_equal(thread_, pthread_self()) == 0; }

  struct Freeing {
    const void* owner = nullptr;
    const void* module = nullptr;
  };

  // Commits read these, so the snapshot's own variables must not share their lines.
  alignas(cache_line) Moments& all_;
  Moments::Open& open_;
  Moment* next_open_ = nullptr;
  Moment* next_ = nullptr;
  std::atomic<bool> spoiled_{false};
  pthread_t thread_ = pthread_self();
  Freeing freeing_;
  PastDirectory pasts_;
};

// A past that sets `needs_its_object` is gone before its object is, even if another thread is freeing it.
template <class Past>
[[gnu::noinline]] void Moments::forget_slowly(const void* owner) noexcept {
  constexpr bool wait = requires { Past::needs_its_object; };
  while (AnyPast* past = take_any(owner, wait)) Moment::destroy<Past>(past);
}

inline AnyPast* Moments::take_any(const void* owner, bool wait) noexcept {
  for (Waiter waiter;; waiter.pause()) {
    const std::lock_guard lock(mutex_);
    bool being_freed = false;
    for (Moment* moment = first_.load(); moment != nullptr; moment = moment->next_) {
      if (AnyPast* past = moment->pasts_.take(owner)) return past;
      being_freed = being_freed || (moment->freeing_.owner == owner && moment->is_elsewhere());
    }
    if (!wait || !being_freed) return nullptr;
  }
}

inline void Moments::disown(const void* module) noexcept {
  for (Waiter waiter;; waiter.pause()) {
    const std::lock_guard lock(mutex_);
    bool running = false;
    for (Moment* moment = first_.load(); moment != nullptr; moment = moment->next_) {
      moment->pasts_.for_each_owner(/*quiet=*/false, [&](const void* owner) {
        AnyPast* past = moment->pasts_.find(owner);
        if (past != nullptr && past->module.load() == module) past->module.store(nullptr);
      });
      running = running || (moment->freeing_.module == module && moment->is_elsewhere());
    }
    if (!running) return;
  }
}

inline void Moments::drop_other_threads() noexcept {
  for (Moment* moment = first_.load(); moment != nullptr; moment = moment->next_) {
    moment->pasts_.unlock();
    if (!moment->is_elsewhere()) continue;
    moment->close();
    moment->unlist();
  }
}

}  // namespace proust::PROUST_BUILD::detail
