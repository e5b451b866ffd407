#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// An over-aligned T on the heap. An aligned `new` would lose up to twice the alignment in glibc's malloc.
template <class T>
class AlignedBox {
 public:
  AlignedBox() { ::new (address()) T; }
  AlignedBox(const AlignedBox&) = delete;
  AlignedBox& operator=(const AlignedBox&) = delete;
  ~AlignedBox() { std::destroy_at(operator->()); }

  T* operator->() const noexcept { return std::launder(static_cast<T*>(address())); }

 private:
  struct alignas(std::max_align_t) Room {
    std::array<std::byte, sizeof(T) + alignof(T) - alignof(std::max_align_t)> bytes;
  };

  [[nodiscard]] void* address() const noexcept {
    return room_->bytes.data() + (-reinterpret_cast<std::uintptr_t>(room_.get()) & (alignof(T) - 1));
  }

  std::unique_ptr<Room> room_ = std::make_unique_for_overwrite<Room>();
};

}  // namespace proust::PROUST_BUILD::detail
