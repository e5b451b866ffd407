#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD::detail {

// Entries in the order of their insertion, indexed by their first member, the pointer `key`. Clearing is
// O(1). Adding an entry may move the others.
template <class Entry>
class AddressMap {
 public:
  using Key = decltype(Entry::key);

  AddressMap() { resize(initial_capacity); }

  [[nodiscard]] Entry* begin() const noexcept { return entries_.get(); }
  [[nodiscard]] Entry* end() const noexcept { return entries_.get() + size_; }
  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }

  [[nodiscard]] PROUST_INLINE Entry* find(Key key) const noexcept { return probe(key).entry; }

  PROUST_INLINE Entry& find_or_add(Key key) {
    return add_or_merge(Entry{key}, [](Entry& /*present*/) {});
  }

  // Adds the entry, or calls merge(entry) for the one that has its key.
  template <class Merge>
  PROUST_INLINE Entry& add_or_merge(Entry added, Merge merge) {
    auto [entry, slot] = probe(added.key);
    if (entry != nullptr) {
      merge(*entry);
      return *entry;
    }
    if (size_ == capacity_) [[unlikely]]
      slot = grow_for(added.key);
    *slot = first_ticket_ + static_cast<std::uint32_t>(size_);
    return entries_[size_++] = added;
  }

  // Frees the entry's key for another entry. This one keeps its place, under a key that no one will look up.
  void retire(Entry& entry, Key unused) noexcept {
    const std::size_t mask = capacity_ * slots_per_entry - 1;
    auto hole = static_cast<std::size_t>(probe(entry.key).slot - slots_.get());
    for (std::size_t i = (hole + 1) & mask; slots_[i] >= first_ticket_; i = (i + 1) & mask) {
      const std::size_t displacement = (i - first_slot(entries_[slots_[i] - first_ticket_].key)) & mask;
      if (displacement >= ((i - hole) & mask)) {
        slots_[hole] = slots_[i];
        hole = i;
      }
    }
    slots_[hole] = 0;
    entry.key = unused;
  }

  PROUST_INLINE void clear() noexcept {
    if (empty()) return;
    first_ticket_ += static_cast<std::uint32_t>(std::exchange(size_, 0));
    if (first_ticket_ >= renewal_ticket_) [[unlikely]]
      renew();
  }

 private:
  static constexpr std::size_t initial_capacity = 128;
  static constexpr std::size_t slots_per_entry = 8;  // sparse, since a second probe is mispredicted
  static constexpr std::size_t largest_kept_capacity = std::size_t{1} << 14;

  struct Probe {
    Entry* entry;
    std::uint32_t* slot;
  };

  PROUST_INLINE std::size_t first_slot(Key key) const noexcept {
    return reinterpret_cast<std::uintptr_t>(key) * golden_ratio >> shift_;
  }

  // A slot holds first_ticket_ plus the entry's position; smaller numbers are left over from before a clear.
  PROUST_INLINE Probe probe(Key key) const noexcept {
    for (std::size_t i = first_slot(key);; i = (i + 1) & (capacity_ * slots_per_entry - 1)) {
      if (slots_[i] < first_ticket_) return {nullptr, &slots_[i]};
      Entry& entry = entries_[slots_[i] - first_ticket_];
      if (entry.key == key) [[likely]]
        return {&entry, &slots_[i]};
    }
  }

  [[gnu::noinline]] std::uint32_t* grow_for(Key key) {
    resize(2 * capacity_);
    return probe(key).slot;
  }

  [[gnu::noinline]] void resize(std::size_t capacity) {
    auto entries = std::make_unique<Entry[]>(capacity);
    slots_ = std::make_unique<std::uint32_t[]>(capacity * slots_per_entry);
    std::copy(begin(), end(), entries.get());
    entries_ = std::move(entries);
    capacity_ = capacity;
    shift_ = 64 - static_cast<unsigned>(std::countr_zero(capacity * slots_per_entry));
    first_ticket_ = 1;
    renewal_ticket_ = capacity > largest_kept_capacity ? 0 : std::uint32_t{1} << 31;
    for (std::uint32_t i = 0; i < size_; ++i) *probe(entries_[i].key).slot = first_ticket_ + i;
  }

  // Runs before the tickets wrap around, and after a huge transaction to give its memory back.
  [[gnu::noinline]] void renew() noexcept {
    try {
      resize(initial_capacity);
    } catch (const std::bad_alloc&) {
      std::fill_n(slots_.get(), capacity_ * slots_per_entry, 0);
      first_ticket_ = 1;
    }
  }

  std::unique_ptr<Entry[]> entries_;
  std::unique_ptr<std::uint32_t[]> slots_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::uint32_t first_ticket_ = 1;
  std::uint32_t renewal_ticket_ = 0;
  unsigned shift_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
