// The locations of an ordered object. Each entry gets a mark when it is made, which is its hash in the model,
// and names the location of the entry and of the gap below it. So keys need no hash, and since a mark never
// changes, more locations can come into use without disturbing any transaction.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>

#include "proust/containers/btree/nodes.hpp"
#include "proust/core/location.hpp"
#include "proust/core/per_lane.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

using btree::Mark;
using btree::no_entry;  // the mark of the gap above the last entry

class Marks {
 public:
  // Location 0 stands for the size, and location 1 + m for mark m.
  static constexpr std::uint32_t most_locations = 1U << 20;

  Marks() { segments_[block_bits] = new Host[block]; }
  Marks(const Marks&) = delete;
  Marks& operator=(const Marks&) = delete;
  ~Marks() {
    for (const std::atomic<Host*>& segment : segments_) delete[] segment.load();
  }

  [[nodiscard]] std::size_t locations() const noexcept { return count_.load(std::memory_order_acquire); }

  [[nodiscard]] PROUST_INLINE Location& location(std::size_t index) const noexcept {
    const unsigned bit = top_bit(index + block);
    return segments_[bit].load(std::memory_order_acquire)[(index + block) ^ std::size_t{1} << bit].location;
  }
  [[nodiscard]] PROUST_INLINE Location& location_of(Mark mark) const noexcept {
    return location(std::size_t{mark} + 1);
  }

  // A mark for a new entry, which few others have. entries() tells how many there are about to be.
  template <class Entries>
  PROUST_INLINE Mark take(std::size_t thread, Entries entries) const {
    std::atomic<std::uint32_t>& next = cursors_.of(thread).next;
    std::uint32_t index = next.load(std::memory_order_acquire);
    if (index % block == 0) [[unlikely]]
      index = take_block(entries());
    next.store(index + 1, std::memory_order_release);  // a race gives two entries one mark, which is safe
    return index - 1;
  }

 private:
  // A lane takes this many marks at once, and the first segment has as many. Each further one has
  // twice as many as the last.
  static constexpr unsigned block_bits = 5;
  static constexpr std::uint32_t block = 1U << block_bits;

  struct alignas(32) Host {  // so that none straddles two lines
    Location location;
  };
  struct Cursor {
    std::atomic<std::uint32_t> next{0};
  };

  static unsigned top_bit(std::uint64_t number) noexcept {
    return 63U ^ static_cast<unsigned>(__builtin_clzll(number));
  }

  // A small object is likelier to be hot, and can afford several locations for each entry. Segments end one
  // block short of a power of two.
  static std::size_t wanted_for(std::size_t entries) noexcept {
    return std::clamp<std::size_t>(std::max(std::min<std::size_t>(4 * entries, 8192), entries / 2), 256,
                                   most_locations) -
           block;
  }

  // Goes round the newest segment, since the older ones have had their share of entries.
  [[gnu::noinline]] std::uint32_t take_block(std::size_t entries) const {
    const std::lock_guard lock(latch_);
    const std::uint32_t count = count_.load(std::memory_order_relaxed);
    if (next_block_ == count && count < wanted_for(entries)) {
      segments_[top_bit(count + block)].store(new Host[count + block], std::memory_order_release);
      count_.store(2 * count + block, std::memory_order_release);
    } else if (next_block_ == count) {
      next_block_ = (count - block) / 2;
    }
    return std::max(std::exchange(next_block_, next_block_ + block), no_entry + 2);
  }

  PerLane<Cursor> cursors_;
  mutable std::array<std::atomic<Host*>, std::bit_width(most_locations)> segments_{};  // by top_bit()
  alignas(cache_line) mutable Latch latch_;
  mutable std::atomic<std::uint32_t> count_{block};
  mutable std::uint32_t next_block_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
