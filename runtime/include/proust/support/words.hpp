#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

using WordPair [[gnu::vector_size(16)]] = std::uint64_t;

// A trivially copyable value kept in atomic words, so that reading it during a write is no data race. The
// image may be torn: decode it only once a version check has shown that it is not.
template <class T>
class Words {
 public:
  static constexpr std::size_t count = (sizeof(T) + 7) / 8;
  // GCC would store two words of an array apart and load them as one, which stalls the processor.
  using Image = std::conditional_t<count == 2, WordPair, std::array<std::uint64_t, count>>;

  static Image encode(const T& value) noexcept {
    Image image{};
    if constexpr (!std::is_empty_v<T>) std::memcpy(&image, &value, sizeof(T));
    return image;
  }

  static T decode(const Image& image) noexcept {
    std::array<std::byte, sizeof(T)> bytes;
    std::memcpy(bytes.data(), &image, sizeof(T));
    return std::bit_cast<T>(bytes);
  }

  [[nodiscard]] PROUST_INLINE Image load() const noexcept {
    return [this]<std::size_t... i>(std::index_sequence<i...>) PROUST_INLINE {
      return Image{words_[i].load(std::memory_order_acquire)...};
    }(std::make_index_sequence<count>());
  }

  void store(const Image& image) noexcept {
    for (std::size_t i = 0; i < count; ++i) words_[i].store(image[i], std::memory_order_release);
  }

 private:
  std::array<std::atomic<std::uint64_t>, count> words_{};
};

}  // namespace proust::PROUST_BUILD::detail
