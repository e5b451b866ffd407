// What running calls has read from an object, and would write to it. All of it lives in an arena.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/generated/cells.hpp"
#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::generated {

struct Read {
  CellLatch* latch;
  Stamp stamp;
  const Read* older;
};

class WriteIndex;

struct Write {
  struct Actions {
    // Swaps the value with the cell's, unless the index has a newer one. So a second call takes the first
    // back.
    void (*exchange)(Write&, const WriteIndex&);
    // Saves the cell's value for the moment, unless an earlier commit has.
    void (*keep)(const Write&, detail::Moment&);
  };

  const void* cells;
  std::size_t hash;
  CellLatch* latch;
  const Actions* actions;
  Write* older;
  Write* next_in_bucket = nullptr;
};

// Goes with a write to a cell, for each index that lists the cell: `cells` is that index, and `hash` the
// slice's. It has the commit stamp the slice's latch, and lets later calls find the write by its slice.
struct SliceWrite : Write {
  static constexpr Actions all{[](Write&, const WriteIndex&) {}, [](const Write&, detail::Moment&) {}};

  const Write* to_cell;
};

// A call's trace extends that of the calls before it, so going back to an earlier trace rolls calls back.
struct Trace {
  static constexpr std::uint64_t unconfirmed = ~std::uint64_t{0};

  const Read* reads = nullptr;
  Write* writes = nullptr;
  std::size_t write_count = 0;
  // The attempt's epoch in which the reads were known to be one state, and within the horizon.
  std::uint64_t epoch = unconfirmed;
};

template <class Cells>
struct CellWrite;

// Finds the newest write of a trace to a cell.
class WriteIndex {
 public:
  template <class Cells, class Key>
  [[nodiscard]] const CellWrite<Cells>* find(const Cells& cells, const Key& key, std::size_t hash) const {
    const bool hashed = buckets_ != nullptr;
    for (const Write* write = hashed ? bucket_of(hash) : newest_; write != nullptr;
         write = hashed ? write->next_in_bucket : write->older) {
      if (write->hash != hash || write->cells != &cells) continue;
      const auto* own = static_cast<const CellWrite<Cells>*>(write);
      if (static_cast<const void*>(&own->key) == &key || own->key == key) return own;
    }
    return nullptr;
  }

  // Visits each write to `cells`, also one that a newer one hides.
  template <class Visit>
  void for_each(const void* cells, Visit visit) const {
    for (const Write* write = newest_; write != nullptr; write = write->older) {
      if (write->cells == cells) visit(*write);
    }
  }

  // The same for the writes with one hash.
  template <class Visit>
  void for_each(const void* cells, std::size_t hash, Visit visit) const {
    const bool hashed = buckets_ != nullptr;
    for (const Write* write = hashed ? bucket_of(hash) : newest_; write != nullptr;
         write = hashed ? write->next_in_bucket : write->older) {
      if (write->hash == hash && write->cells == cells) visit(*write);
    }
  }

  // Changes nothing if it throws.
  PROUST_INLINE void extend_to(const Trace& trace, Arena& arena) {
    if (trace.write_count > room_) [[unlikely]] {
      rebuild(trace, arena);
    } else if (buckets_ != nullptr) {
      add(trace.writes, newest_);
    }
    newest_ = trace.writes;
  }

  void cut_back_to(const Trace& trace) noexcept {
    for (; buckets_ != nullptr && newest_ != trace.writes; newest_ = newest_->older)
      bucket_of(newest_->hash) = newest_->next_in_bucket;
    newest_ = trace.writes;
  }

 private:
  [[nodiscard]] Write*& bucket_of(std::size_t hash) const noexcept {
    return buckets_[(hash * detail::golden_ratio >> 32) & (room_ - 1)];
  }

  // Adds the writes from `newest` down to `end`, the oldest first.
  void add(Write* newest, const Write* end) noexcept {
    Write* oldest = nullptr;
    for (Write* write = newest; write != end; write = write->older)
      write->next_in_bucket = std::exchange(oldest, write);
    while (oldest != nullptr) {
      Write* write = std::exchange(oldest, oldest->next_in_bucket);
      write->next_in_bucket = std::exchange(bucket_of(write->hash), write);
    }
  }

  [[gnu::noinline]] void rebuild(const Trace& trace, Arena& arena) {
    const std::size_t room = std::bit_ceil(2 * trace.write_count);
    buckets_ = arena.array<Write*>(room);
    room_ = room;
    add(trace.writes, nullptr);
  }

  Write* newest_ = nullptr;
  Write** buckets_ = nullptr;  // null while there are few enough writes to search them all
  std::size_t room_ = detail::hooks::threshold(16);
};

template <class Cells>
struct CellWrite : Write {
  static void exchange_with_cell(Write& write, const WriteIndex& index) {
    auto& self = static_cast<CellWrite&>(write);
    auto& target = *const_cast<Cells*>(static_cast<const Cells*>(self.cells));
    if (index.find(target, self.key, self.hash) != &self) return;
    detail::hooks::step();
    target.exchange(self.key, self.value, self.hash);
  }

  static void keep_old(const Write& write, detail::Moment& moment) {
    const auto& self = static_cast<const CellWrite&>(write);
    const auto& target = *static_cast<const Cells*>(self.cells);
    auto* past = moment.find<typename Cells::Past>(&target);
    if (past == nullptr) past = &moment.past_of<typename Cells::Past>(&target, target.size());
    past->keep(
        self.key, self.hash, [&self](const auto& kept) { return self.key == kept; },
        [&] { return target.load(self.key, self.hash); });
  }

  static constexpr Actions all{&exchange_with_cell, &keep_old};

  KeptKey<typename Cells::Key> key;
  typename Cells::Value value;
};

}  // namespace proust::PROUST_BUILD::generated
