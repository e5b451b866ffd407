#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "proust/containers/biased_latch.hpp"
#include "proust/containers/queue_item.hpp"
#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::detail {

// Elements are numbered from 0 in the order of their arrival.
using Position = std::uint64_t;

// A queue has the positions from `head` up to, but not including, `tail`.
struct Ends {
  Position head;
  Position tail;
};

// A thread-safe first-in, first-out queue in linked blocks, with a latch for each end. Each end remembers
// how far the other had come, and so seldom reads its cache line. Taking a change back never fails.
template <class T>
class Fifo {
  struct Block;

 public:
  using Item = QueueItem<T, NoTicket>;

  // Remembers a place, so that a walk from the front costs O(1) a step.
  class Cursor {
    friend Fifo;
    const Block* block_ = nullptr;
    Position number_ = 0;  // of that block, which lives until the head has left it
  };

  // What a pop took out. It needs no destructor unless the item does.
  struct Removed {
    std::optional<Item> item;
    std::unique_ptr<Block>* block = nullptr;
  };

  // The capacity only tells back() when to look closely; 0 means none.
  explicit Fifo(std::size_t capacity) : capacity_(capacity) {}
  Fifo(const Fifo&) = delete;
  Fifo& operator=(const Fifo&) = delete;

  ~Fifo() {
    for (Position position = head_; position != tail_; ++position) {
      std::destroy_at(&(*front_)[position]);
      if (ends_block(position)) front_ = std::exchange(front_->next, nullptr);
    }
    while (front_ != nullptr) front_ = std::exchange(front_->next, nullptr);
  }

  [[nodiscard]] std::size_t capacity() const noexcept { return capacity_; }

  // Returns look(Ends, item), for the first item at or after `from` that `skip` or more precede, or null if
  // there is none. Either needs a cursor. Unless `exact`, the tail may be an earlier one that is beyond that
  // item.
  template <class Look>
  PROUST_INLINE auto front(bool exact, Look look, Position from = 0, Cursor* cursor = nullptr,
                           std::size_t skip = 0) const {
    const BiasedLatch::Reading reading(head_latch_);
    const Position head = head_.load(std::memory_order_relaxed);
    const Position wanted = std::max(head + skip, from);
    Position tail = known_tail_.load(std::memory_order_acquire);
    if (exact || tail <= wanted) tail = tail_.load(std::memory_order_acquire);
    if (reading.holds_latch()) known_tail_.store(tail, std::memory_order_release);
    const Item* item = nullptr;
    if (wanted < tail) item = &(wanted == head ? *front_ : seek(*cursor, head, wanted))[wanted];
    return look(Ends{head, tail}, item);
  }

  // Unless `exact`, the head may be an earlier one that leaves room for more than `pending` items.
  PROUST_INLINE Ends back(bool exact, std::size_t pending = 0) const {
    if (!exact && capacity_ == 0) return {0, tail_.load(std::memory_order_acquire)};
    const auto version = tail_latch_.version();
    const Position tail = tail_.load(std::memory_order_acquire);
    const Position known = known_head_.load(std::memory_order_acquire);
    const Position head =
        exact || tail + pending - known >= capacity_ ? head_.load(std::memory_order_acquire) : known;
    if ((exact || head == known) && tail_latch_.undisturbed_since(version)) [[likely]]
      return {head, tail};
    return learn_head();
  }

  // Moves in `count` items, each from next(), or none if it throws. The next block exists before the last
  // item of this one does, so the front never overtakes the back.
  template <class Next>
  PROUST_INLINE void push(std::size_t count, Next next) {
    const std::lock_guard lock(tail_latch_);
    Position tail = tail_.load(std::memory_order_relaxed);
    Block* block = back_;
    for (std::size_t needed = (tail % block_size + count) / block_size; needed != 0; --needed) {
      if (block->next == nullptr) block->next = std::make_unique<Block>(block);
      block = block->next.get();
    }
    for (; count != 0; --count) {
      std::construct_at(&(*back_)[tail], std::move(next()));
      if (ends_block(tail++)) back_ = back_->next.get();
    }
    tail_.store(tail, std::memory_order_release);
  }

  // Nothing is destroyed under the latch: the item goes to the caller, and a spent block to the arena.
  PROUST_INLINE void pop(Removed& removed, Arena& arena) {
    const std::lock_guard lock(head_latch_);
    const Position head = head_.load(std::memory_order_relaxed);
    if (known_tail_ <= head)
      known_tail_.store(tail_.load(std::memory_order_acquire), std::memory_order_release);
    if (known_tail_ == head) return;
    Item& item = (*front_)[head];
    if (ends_block(head)) [[unlikely]]
      removed.block = &arena.emplace([&] { return std::exchange(front_, std::move(front_->next)); });
    removed.item.emplace(std::move(item));
    std::destroy_at(&item);
    head_.store(head + 1, std::memory_order_release);
  }

  // Takes back the latest item. Its block stays, since a cursor may point there.
  void undo_push(Item& item) noexcept {
    const std::lock_guard head_lock(head_latch_);
    const std::lock_guard tail_lock(tail_latch_);
    if (tail_.load() == head_.load()) return;
    known_tail_ = --tail_;
    if (ends_block(known_tail_)) back_ = back_->previous;
    item = std::move((*back_)[known_tail_]);
    std::destroy_at(&(*back_)[known_tail_]);
  }

  // Takes back the latest pop.
  void undo_pop(Removed& removed) noexcept {
    const std::lock_guard head_lock(head_latch_);
    const std::lock_guard tail_lock(tail_latch_);
    if (!removed.item) return;
    known_head_ = --head_;
    if (ends_block(known_head_)) {
      // Only under an unsound table can the block have gone to another pop.
      auto block = removed.block != nullptr ? std::move(*removed.block) : std::make_unique<Block>(nullptr);
      front_->previous = block.get();
      block->next = std::move(front_);
      front_ = std::move(block);
    }
    std::construct_at(&(*front_)[known_head_], std::move(*removed.item));
  }

 private:
  static constexpr std::size_t block_size =
      hooks::miniature ? 2 : std::bit_floor(std::max<std::size_t>(4, 1024 / sizeof(Item)));

  struct Block {
    union Slot {
      Slot() {}
      ~Slot() {}
      Item item;
    };

    explicit Block(Block* earlier) : previous(earlier) {}
    Item& operator[](Position position) const noexcept { return slots[position % block_size].item; }

    Block* previous;
    std::unique_ptr<Block> next;
    mutable std::array<Slot, block_size> slots;
  };

  static bool ends_block(Position position) noexcept { return (position + 1) % block_size == 0; }

  [[gnu::noinline]] Ends learn_head() const noexcept {
    const std::lock_guard lock(tail_latch_);
    const Position head = head_.load(std::memory_order_acquire);
    known_head_.store(head, std::memory_order_release);
    return {head, tail_.load(std::memory_order_relaxed)};
  }

  const Block& seek(Cursor& cursor, Position head, Position position) const noexcept {
    if (cursor.block_ == nullptr || cursor.number_ < head / block_size) {
      cursor.block_ = front_.get();
      cursor.number_ = head / block_size;
    }
    const Position wanted = position / block_size;
    for (; cursor.number_ < wanted; ++cursor.number_) cursor.block_ = cursor.block_->next.get();
    for (; cursor.number_ > wanted; --cursor.number_) cursor.block_ = cursor.block_->previous;
    return *cursor.block_;
  }

  const std::size_t capacity_;

  alignas(2 * cache_line) mutable BiasedLatch head_latch_;  // two lines, because processors prefetch in pairs
  std::atomic<Position> head_{0};
  mutable std::atomic<Position> known_tail_{0};
  std::unique_ptr<Block> front_ = std::make_unique<Block>(nullptr);

  alignas(2 * cache_line) mutable Latch tail_latch_;
  std::atomic<Position> tail_{0};
  mutable std::atomic<Position> known_head_{0};
  Block* back_ = front_.get();
};

}  // namespace proust::PROUST_BUILD::detail
