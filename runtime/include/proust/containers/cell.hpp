// A key or a value that a reader may load while a writer stores another.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

#include "proust/core/reclaimer.hpp"

namespace proust::PROUST_BUILD::detail {

// Wider than is_trivially_copyable, which a pair or a tuple of integers is not.
template <class T, std::size_t most_bytes>
concept FitsInCell = std::is_trivially_copy_constructible_v<T> && std::is_trivially_destructible_v<T> &&
                     sizeof(T) <= most_bytes;

// The cell points to a box that never changes. Load and use it under a Reclaimer::Reading. The cell's owner
// retires each Copy that it replaces, and destroys the last.
template <class T, std::size_t most_bytes = 64>
class Cell {
  struct Box {
    template <class From>
    Box(std::in_place_t /*tag*/, From&& from) : content(std::forward<From>(from)) {}

    const T content;
  };

 public:
  static constexpr bool boxed = true;
  static constexpr bool may_tear = false;

  struct Copy {
    const T& operator*() const noexcept { return box->content; }

    // The same for all copies of one stored T.
    [[nodiscard]] std::uint64_t name() const noexcept { return reinterpret_cast<std::uintptr_t>(box); }

    void retire(const Reclaimer& reclaimer, Zone zone = every_zone) const noexcept {
      reclaimer.retire(box, zone);
    }
    void take_back() const noexcept { Reclaimer::take_back(box); }
    void destroy() const noexcept { delete box; }

    Box* box;
  };

  // Content that is in no cell yet.
  class Fresh {
   public:
    template <class From>
    Fresh(std::in_place_t tag, From&& from) : box_(std::make_unique<Box>(tag, std::forward<From>(from))) {}

    [[nodiscard]] Copy copy() const noexcept { return {box_.get()}; }
    void hand_over() noexcept { static_cast<void>(box_.release()); }

   private:
    std::unique_ptr<Box> box_;
  };

  [[nodiscard]] Copy load() const noexcept { return {box_.load(std::memory_order_acquire)}; }
  void store(Copy copy) noexcept { box_.store(copy.box, std::memory_order_release); }

 private:
  std::atomic<Box*> box_{nullptr};
};

// The cell holds the bytes. If they may tear, use a copy only once a version or a claim has vouched for it.
template <class T, std::size_t most_bytes>
  requires FitsInCell<T, most_bytes>
class Cell<T, most_bytes> {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may well be a pointer
  static constexpr std::size_t size = std::is_empty_v<T> ? 0 : sizeof(T);
  static constexpr std::size_t words = (size + 7) / 8;

 public:
  static constexpr bool boxed = false;
  static constexpr bool may_tear = words > 1;

  struct Copy {
    // std::launder would force each copy out of its registers.
    const T& operator*() const noexcept { return *reinterpret_cast<const T*>(bytes); }

    [[nodiscard]] PROUST_INLINE std::uint64_t name() const noexcept {
      std::uint64_t name = 1;  // so that a zero is not taken for no name
      for (std::size_t i = 0; i != words; ++i) name = name * golden_ratio + word(i);
      return name;
    }

    void retire(const Reclaimer& /*reclaimer*/, Zone /*zone*/ = every_zone) const noexcept {}
    void take_back() const noexcept {}
    void destroy() const noexcept {}

    [[nodiscard]] PROUST_INLINE std::uint64_t word(std::size_t i) const noexcept {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes + 8 * i, 8);
      return word;
    }

    alignas(T) std::byte bytes[words == 0 ? 8 : 8 * words];
  };

  class Fresh {
   public:
    Fresh(std::in_place_t /*tag*/, const T& from) noexcept {
      std::memcpy(copy_.bytes, static_cast<const void*>(std::addressof(from)), size);
    }

    [[nodiscard]] Copy copy() const noexcept { return copy_; }
    void hand_over() noexcept {}

   private:
    Copy copy_{};
  };

  [[nodiscard]] PROUST_INLINE Copy load() const noexcept {
    Copy copy{};
#pragma GCC unroll 8
    for (std::size_t i = 0; i != words; ++i) {
      const std::uint64_t word = words_[i].load(std::memory_order_acquire);
      std::memcpy(copy.bytes + 8 * i, &word, 8);
    }
    return copy;
  }

  PROUST_INLINE void store(const Copy& copy) noexcept {
#pragma GCC unroll 8
    for (std::size_t i = 0; i != words; ++i) words_[i].store(copy.word(i), std::memory_order_release);
  }

 private:
  std::array<std::atomic<std::uint64_t>, words> words_{};
};

// A Cell that stands alone, and has one writer at a time. That writer must be in a commit.
template <class T>
class Published {
  using Content = Cell<T, 256>;

 public:
  using Fresh = typename Content::Fresh;
  using Replaced = typename Content::Copy;
  static constexpr bool boxed = Content::boxed;

  explicit Published(T&& initial) {
    Fresh fresh(std::in_place, std::move(initial));
    cell_.store(fresh.copy());
    fresh.hand_over();
  }
  Published(const Published&) = delete;
  Published& operator=(const Published&) = delete;
  ~Published() { cell_.load().destroy(); }

  // If it is not boxed and a writer is at work, the words may be of two values.
  [[nodiscard]] PROUST_INLINE T copy() const {
    if constexpr (!std::is_copy_constructible_v<T>) {
      __builtin_unreachable();  // the owner has refused the type, and one error is enough
    } else if constexpr (boxed) {
      const Reclaimer::Reading reading(reclaimer_);
      return *cell_.load();
    } else {
      return *cell_.load();
    }
  }

  PROUST_INLINE Replaced replace(Fresh& fresh) noexcept {
    const Replaced replaced = exchange(fresh.copy());
    fresh.hand_over();
    return replaced;
  }

  // Takes back the latest replace(), within the same commit.
  void restore(const Replaced& replaced) noexcept {
    replaced.take_back();
    exchange(replaced);
  }

 private:
  struct Nothing {};

  PROUST_INLINE Replaced exchange(const Replaced& next) noexcept {
    const Replaced replaced = cell_.load();
    cell_.store(next);
    if constexpr (boxed) replaced.retire(reclaimer_);
    return replaced;
  }

  Content cell_;
  [[no_unique_address]] std::conditional_t<boxed, Reclaimer, Nothing> reclaimer_;
};

}  // namespace proust::PROUST_BUILD::detail
