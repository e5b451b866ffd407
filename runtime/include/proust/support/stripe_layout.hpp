#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// Which of `count` stripes each hash belongs to, by linear hashing: one more stripe takes over half of the
// hashes of its parent, and no other hash moves. It is one word, so that it can be published at once.
class StripeLayout {
 public:
  explicit constexpr StripeLayout(std::uint32_t count) noexcept
      : word_(std::uint64_t{std::bit_ceil(count) - 1} << 32 | count) {}

  [[nodiscard]] constexpr std::uint32_t count() const noexcept { return static_cast<std::uint32_t>(word_); }

  [[nodiscard]] PROUST_INLINE constexpr std::uint32_t index_of(std::size_t hash) const noexcept {
    const auto mask = static_cast<std::uint32_t>(word_ >> 32);
    const auto index = static_cast<std::uint32_t>(hash) & mask;
    return index < count() ? index : index & (mask >> 1);
  }

  static constexpr std::uint32_t parent_of(std::uint32_t index) noexcept {
    return index - std::bit_floor(index);
  }

  constexpr bool operator==(const StripeLayout&) const = default;

 private:
  std::uint64_t word_;
};

// Where a lookup found an entry, which is there for as long as the stripe's latch has this version.
struct Spot {
  void* stripe = nullptr;
  void* entry = nullptr;  // null if there is no telling
  std::uint64_t version = 0;
};

// A hash, with the stripe whose location stood for it a moment ago. That is nearly always the stripe that has
// its keys too, so a call works it out once. A lookup fills in the rest of the spot.
struct PlacedHash {
  operator std::size_t() const noexcept { return hash; }

  std::size_t hash;
  StripeLayout layout{1};
  std::uint32_t index;
  Spot spot;
};

}  // namespace proust::PROUST_BUILD::detail
