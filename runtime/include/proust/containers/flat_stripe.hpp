#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/core/location.hpp"
#include "proust/support/latch.hpp"
#include "proust/support/words.hpp"

namespace proust::PROUST_BUILD::detail {

// Entries that a reader can safely copy and compare while they are being overwritten.
template <class K, class V, class Equal>
concept FlatEntry = (std::is_integral_v<K> || std::is_enum_v<K> || std::is_pointer_v<K>) && sizeof(K) <= 8 &&
                    (std::is_same_v<Equal, std::equal_to<K>> || std::is_same_v<Equal, std::equal_to<>>) &&
                    std::is_trivially_copyable_v<V> && sizeof(V) <= 16;

// One stripe of a HashMap: small plain entries, or else hashes and their chains. Its first entry is in the
// stripe's own line, the others in a table with linear probing. Lookups write nothing. Except in for_each,
// the caller holds the latch, or checks it after copy_out and any_key.
template <class K, class V>
class alignas(cache_line) FlatStripe {
 public:
  using Image = typename Words<V>::Image;

  // A body may sleep between its look and its commit while a short version comes round again.
  static constexpr bool has_long_version = sizeof(Image) <= 8;  // or else the line has no room for it
  using Version = std::conditional_t<has_long_version, std::uint64_t, std::uint32_t>;

  Location location;
  mutable BasicLatch<Version> latch;

  FlatStripe() = default;
  FlatStripe(const FlatStripe&) = delete;
  FlatStripe& operator=(const FlatStripe&) = delete;
  ~FlatStripe() {
    for (Table* table = table_.load(); table != nullptr;)
      ::operator delete(std::exchange(table, table->outgrown));
  }

  // Whether a key is present is a coin toss to the branch predictor, so a stripe with one entry does not
  // branch on it.
  PROUST_INLINE bool copy_out(const K& key, Image& image, void*& entry) const noexcept {
    const std::uint64_t word = word_of(key);
    const std::uint32_t counts = counts_.load(std::memory_order_acquire);
    if (counts < one_spilled) {
      entry = &front_;
      image = front_.value.load();
      return (counts & static_cast<std::uint32_t>(front_.word() == word)) != 0;
    }
    Slot* slot = slot_of(word);
    entry = slot;
    if (slot != nullptr) image = slot->value.load();
    return slot != nullptr;
  }

  static void overwrite(void* entry, const V& value) noexcept {
    static_cast<Slot*>(entry)->value.store(Words<V>::encode(value));
  }

  [[nodiscard]] PROUST_INLINE bool has_at(const K& key, const void* entry) const noexcept {
    return slot_of(word_of(key)) == entry;
  }

  // Some key, if there is one.
  [[nodiscard]] std::optional<K> any_key() const noexcept {
    const std::uint32_t counts = counts_.load(std::memory_order_acquire);
    if ((counts & front_in_use) != 0) return key_of(front_);
    Table* table = table_.load(std::memory_order_acquire);
    for (std::size_t i = 0; counts != 0 && i <= table->mask; ++i) {
      if (const std::uint64_t word = table->slots()[i].word(); word != vacant)
        return Words<K>::decode({word});
    }
    return std::nullopt;
  }

  bool erase(const K& key) noexcept { return erase_word(word_of(key)); }

  // put if `bound`, or else erase; returns the change in size. Where the stripe has no other key, it branches
  // neither on `bound` nor on whether the key was there.
  PROUST_INLINE int assign(const K& key, const V& value, bool bound) {
    const std::uint64_t word = word_of(key);
    const Image image = Words<V>::encode(value);
    const std::uint32_t counts = counts_.load(std::memory_order_relaxed);
    if (counts > static_cast<std::uint32_t>(front_.word() == word))
      return bound ? int{put_word(word, image)} : -int{erase_word(word)};
    front_.fill(word, image);
    counts_.store(bound ? front_in_use : 0, std::memory_order_release);
    return int{bound} - static_cast<int>(counts);
  }

  [[nodiscard]] bool has_several_keys() const noexcept {
    return counts_.load(std::memory_order_relaxed) > one_spilled;
  }

  template <class Visit>
  void for_each(Visit& visit) const {
    if (counts_.load(std::memory_order_acquire) == 0) return;
    const std::lock_guard lock(latch);
    for_each_slot([&](const Slot& slot) { visit(key_of(slot), Words<V>::decode(slot.value.load())); });
  }

  // Moves the keys whose hash has all of `bits` to another stripe. If that throws, both are unchanged.
  template <class Rehash>
  void hand_over(FlatStripe& other, std::size_t bits, Rehash& rehash) {
    try {
      for_each_slot([&](const Slot& slot) {
        if ((rehash(key_of(slot)) & bits) == bits) other.put_word(slot.word(), slot.value.load());
      });
    } catch (...) {
      for_each_slot([&](const Slot& slot) { other.erase_word(slot.word()); });
      throw;
    }
    other.for_each_slot([&](const Slot& slot) { erase_word(slot.word()); });
    refill_front();
  }

 private:
  static constexpr std::uint64_t vacant = std::uint64_t{1} << 63;  // a key with these bits lives in front_
  static constexpr std::uint32_t front_in_use = 1;
  static constexpr std::uint32_t one_spilled = 2;

  struct Slot {
    [[nodiscard]] std::uint64_t word() const noexcept { return key.load(std::memory_order_acquire); }
    void fill(std::uint64_t word, const Image& image) noexcept {
      key.store(word, std::memory_order_release);
      value.store(image);
    }

    std::atomic<std::uint64_t> key{vacant};
    Words<V> value;
  };

  // The slots follow it in memory. Outgrown tables stay, because a reader may be in one; together they are
  // smaller than the current one.
  struct Table {
    static Table* make(std::size_t capacity, Table* outgrown) {
      auto* table =
          ::new (::operator new(sizeof(Table) + capacity * sizeof(Slot))) Table{outgrown, capacity - 1};
      std::uninitialized_default_construct_n(reinterpret_cast<Slot*>(table + 1), capacity);
      return table;
    }

    Slot* slots() noexcept { return std::launder(reinterpret_cast<Slot*>(this + 1)); }

    // The keys of a stripe are often an arithmetic progression, which one multiplication alone can cluster.
    [[nodiscard]] std::size_t home(std::uint64_t word) const noexcept {
      word *= golden_ratio;
      return static_cast<std::size_t>((word ^ (word >> 32)) * golden_ratio >> 32) & mask;
    }

    // The slot with `wanted`, from the home of `word` on. Bounded, because a reader may race a writer.
    Slot* search(std::uint64_t word, std::uint64_t wanted) noexcept {
      for (std::size_t i = home(word), left = mask + 1; left > 0; i = (i + 1) & mask, --left) {
        const std::uint64_t there = slots()[i].word();
        if (there == wanted) return &slots()[i];
        if (there == vacant) break;
      }
      return nullptr;
    }

    // Shifts later entries back, so that no search stops early at the gap.
    void remove(Slot& slot) noexcept {
      auto gap = static_cast<std::size_t>(&slot - slots());
      for (std::size_t i = (gap + 1) & mask; slots()[i].word() != vacant; i = (i + 1) & mask) {
        if (((i - home(slots()[i].word())) & mask) < ((i - gap) & mask)) continue;
        slots()[gap].fill(slots()[i].word(), slots()[i].value.load());
        gap = i;
      }
      slots()[gap].key.store(vacant, std::memory_order_release);
    }

    Table* outgrown;
    std::size_t mask;
  };

  static std::uint64_t word_of(const K& key) noexcept { return Words<K>::encode(key)[0]; }
  static K key_of(const Slot& slot) noexcept { return Words<K>::decode({slot.word()}); }

  PROUST_INLINE Slot* slot_of(std::uint64_t word) const noexcept {
    const std::uint32_t counts = counts_.load(std::memory_order_acquire);
    if ((counts & front_in_use) != 0 && front_.word() == word) return &front_;
    if (counts < one_spilled || word == vacant) return nullptr;
    return table_.load(std::memory_order_acquire)->search(word, word);
  }

  template <class Visit>
  void for_each_slot(Visit visit) const {
    const std::uint32_t counts = counts_.load(std::memory_order_relaxed);
    if ((counts & front_in_use) != 0) visit(front_);
    Table* table = table_.load(std::memory_order_relaxed);
    for (std::size_t i = 0; counts >= one_spilled && i <= table->mask; ++i) {
      if (table->slots()[i].word() != vacant) visit(table->slots()[i]);
    }
  }

  // A key in the stripe's own line is found with one cache miss less.
  void refill_front() noexcept {
    const std::uint32_t counts = counts_.load(std::memory_order_relaxed);
    if (counts == 0 || (counts & front_in_use) != 0) return;
    Table* table = table_.load(std::memory_order_relaxed);
    Slot* slot = table->slots();
    while (slot->word() == vacant) ++slot;
    front_.fill(slot->word(), slot->value.load());
    table->remove(*slot);
    counts_.store(counts - one_spilled + front_in_use, std::memory_order_release);
  }

  bool put_word(std::uint64_t word, const Image& image) {
    if (Slot* slot = slot_of(word)) {
      slot->value.store(image);
      return false;
    }
    const std::uint32_t counts = counts_.load(std::memory_order_relaxed);
    if ((counts & front_in_use) == 0) {
      front_.fill(word, image);
      counts_.store(counts | front_in_use, std::memory_order_release);
    } else if (word == vacant) {
      spill(front_.word(), front_.value.load());
      front_.fill(word, image);
    } else {
      spill(word, image);
    }
    return true;
  }

  bool erase_word(std::uint64_t word) noexcept {
    Slot* slot = slot_of(word);
    if (slot == nullptr) return false;
    if (slot != &front_) table_.load(std::memory_order_relaxed)->remove(*slot);
    const std::uint32_t removed = slot == &front_ ? front_in_use : one_spilled;
    counts_.store(counts_.load(std::memory_order_relaxed) - removed, std::memory_order_release);
    return true;
  }

  void spill(std::uint64_t word, const Image& image) {
    const std::uint32_t counts = counts_.load(std::memory_order_relaxed);
    Table* table = table_.load(std::memory_order_relaxed);
    if (table == nullptr || std::size_t{counts / one_spilled + 1} * 4 > (table->mask + 1) * 3)
      table = grow(table);
    table->search(word, vacant)->fill(word, image);
    counts_.store(counts + one_spilled, std::memory_order_release);
  }

  [[gnu::noinline]] Table* grow(Table* old) {
    Table* table = Table::make(old == nullptr ? 4 : 2 * (old->mask + 1), old);
    for (std::size_t i = 0; old != nullptr && i <= old->mask; ++i) {
      const Slot& slot = old->slots()[i];
      if (slot.word() != vacant) table->search(slot.word(), vacant)->fill(slot.word(), slot.value.load());
    }
    table_.store(table, std::memory_order_release);
    return table;
  }

  std::atomic<std::uint32_t> counts_{0};
  std::atomic<Table*> table_{nullptr};
  mutable Slot front_;
};

}  // namespace proust::PROUST_BUILD::detail
