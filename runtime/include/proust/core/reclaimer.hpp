// The runtime's one way to free memory that readers reach with no latch and no reference count.
//
//   const Reclaimer::Reading reading(reclaimer_);     Block* old = link_.exchange(fresh);
//   use(*link_.load(std::memory_order_acquire));      reclaimer_.retire(old);
//
// It works inside and outside transactions.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <tuple>
#include <utility>

#include "proust/core/threads.hpp"

namespace proust::PROUST_BUILD::detail {

template <class T>
PROUST_PER_MODULE void delete_block(const void* block) noexcept {
  delete static_cast<const T*>(block);
}

// A member of each object that retires blocks. Its destructor destroys those that are still there.
class Reclaimer {
 public:
  // One look. While it lives, no block of the zone is destroyed that was still linked when it began. Keep it
  // short: never run a body or wait for a transaction under it. A thread's first may throw std::bad_alloc.
  class Reading {
   public:
    Reading() = default;  // for a look that may never begin
    PROUST_INLINE explicit Reading(const Reclaimer& object, Zone zone = every_zone) { begin(object, zone); }
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    PROUST_INLINE ~Reading() { end(); }

    PROUST_INLINE void begin(const Reclaimer& object, Zone zone = every_zone) {
      Txn* const txn = current_txn();
      if (txn != nullptr && !internals(*txn).collector.is_looking()) [[likely]] {
        reader_ = &internals(*txn).collector;
        reader_->begin_look(&object.source_, zone);
      } else {
        std::tie(reader_, spare_) = begin_slowly(object.source_, zone);
      }
    }

    PROUST_INLINE void end() noexcept {
      if (reader_ != nullptr) std::exchange(reader_, nullptr)->end_look();
      if (spare_ != nullptr) [[unlikely]]
        process().pool.give_back(*std::exchange(spare_, nullptr));
    }

    [[nodiscard]] bool is_outermost() const noexcept { return reader_ != nullptr; }

    // As Reader::name_key, for wait_for_readers().
    PROUST_INLINE void name_key(std::size_t slot, std::uint64_t name) const noexcept {
      if (reader_ != nullptr) reader_->name_key(slot, name);
    }

   private:
    [[gnu::noinline]] static std::pair<Reader*, Txn*> begin_slowly(const Source& source, Zone zone) {
      Txn* const spare = spare_if_needed();
      Reader& reader = internals(spare != nullptr ? *spare : *current_txn()).collector;
      if (reader.is_looking()) {
        reader.widen_look();
        return {};
      }
      reader.begin_look(&source, zone);
      return {&reader, spare};
    }

    Reader* reader_ = nullptr;  // null within another look
    Txn* spare_ = nullptr;
  };

  Reclaimer() = default;
  Reclaimer(const Reclaimer&) = delete;
  Reclaimer& operator=(const Reclaimer&) = delete;
  ~Reclaimer() {
    for (Transaction* tx = innermost_transaction(); tx != nullptr; tx = tx->host) {
      if (tx->collector.fresh() != 0) tx->collector.destroy_fresh_of(source_);
    }
    if (source_.has_leftovers.load(std::memory_order_relaxed))
      Collector::destroy_leftovers_of(source_, process().readers);
  }

  // Takes a block from `new` that the caller has unlinked. In a transaction, it is deleted no sooner than
  // the end of a call in the body, or after the commit. Outside one that may be at once, so hold no latch.
  template <class T>
  PROUST_PER_MODULE void retire(const T* block, Zone zone = every_zone) const noexcept {
    static constexpr Disposer disposer{delete_block<T>, &beacon};
    add(block, disposer, zone);
  }

  // For a commit that fails, and has linked a block again that it had retired.
  static void take_back(const void* block) noexcept { innermost_transaction()->collector.take_back(block); }

  // For memory that the user frees. Afterwards, no other thread's look at the zone can see what the caller
  // has unlinked.
  void wait_for_readers(Zone zone) const noexcept {
    wait_for_looks(zone, [](const Look& /*look*/) { return true; });
  }

  void wait_for_outermost_readers() const noexcept {
    wait_for_looks(every_zone, [&](const Look& look) { return look.object == &source_; });
  }

  // As wait_for_readers(), but it need not wait for a look that has named other keys.
  template <class Predicate>
  void wait_for_readers_of(const Predicate& is_unlinked) const noexcept {
    wait_for_looks(every_zone, [&, fenced = false](const Look& look) mutable {
      if (!fenced && look.ends_soon()) return false;
      fenced = fenced || process().readers.fence_all();
      return !fenced || look.may_use_key(is_unlinked);
    });
  }

 private:
  // Without this, a body that runs for an hour on a bare container would free nothing.
  static constexpr std::size_t most_fresh_in_body = 4096;

  // A thread that is ending has no Txn of its own.
  static Txn* spare_if_needed() {
    if (current_txn() == nullptr) process().attach_thread();
    return current_txn() == nullptr ? &process().pool.borrow() : nullptr;
  }

  [[gnu::noinline]] void add(const void* block, const Disposer& disposer, Zone zone) const noexcept {
    Transaction* const tx = innermost_transaction();
    if (tx == nullptr || tx->status.phase == Phase::idle) [[unlikely]]
      return add_outside_transactions(block, disposer, zone);
    tx->status.note_chore();
    tx->collector.add(block, disposer, source_, zone);
    if (tx->status.phase == Phase::running && tx->collector.fresh() >= most_fresh_in_body)
      tx->collector.release_fresh();
  }

  [[gnu::noinline]] void add_outside_transactions(const void* block, const Disposer& disposer,
                                                  Zone zone) const noexcept {
    Txn* spare = nullptr;
    try {
      spare = spare_if_needed();
    } catch (const std::exception&) {
      return;  // as Collector::add
    }
    Collector& collector = internals(spare != nullptr ? *spare : *current_txn()).collector;
    collector.add(block, disposer, source_, zone);
    collector.collect();
    if (spare == nullptr) return;
    collector.settle();
    process().pool.give_back(*spare);
  }

  template <class Matters>
  void wait_for_looks(Zone zone, Matters matters) const noexcept {
    const Transaction* tx = innermost_transaction();
    const Reader* self = tx == nullptr ? nullptr : &tx->collector;
    process().readers.for_each_look([&](const Look& look) {
      if (look.reader == self || !look.covers(&source_, zone) || !matters(look)) return;
      for (Waiter waiter; look.goes_on();) waiter.pause();
    });
  }

  mutable Source source_;
};

#if defined(__PIC__) && !defined(__PIE__)  // or else it is the program, which is never unloaded
// Runs after the module's static destructors, whose transactions may leave blocks too.
PROUST_PER_MODULE [[gnu::destructor(101), gnu::used]] inline void leave_no_blocks() noexcept {
  auto* state = static_cast<Process*>(beacon.state.load(std::memory_order_acquire));
  if (state != nullptr && state->may_unload(&beacon))
    Collector::destroy_leftovers_from(&beacon, state->readers);
}
#endif

}  // namespace proust::PROUST_BUILD::detail
