#pragma once

#include <algorithm>
#include <cstddef>

#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::detail {

// The least of std::vector, for plain values that last one attempt. It needs no destructor.
template <class T>
class ArenaVector {
 public:
  using value_type = T;

  explicit ArenaVector(Arena& arena) noexcept : arena_(&arena) {}

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  T& operator[](std::size_t i) const noexcept { return values_[i]; }

  void push_back(T value) {
    if (size_ == capacity_) [[unlikely]]
      grow();
    values_[size_++] = value;
  }
  void pop_back() noexcept { --size_; }
  void clear() noexcept { size_ = 0; }

 private:
  [[gnu::noinline]] void grow() {
    const std::size_t capacity = std::max<std::size_t>(4, 2 * capacity_);
    T* values = arena_->array<T>(capacity);
    std::copy_n(values_, size_, values);
    values_ = values;
    capacity_ = capacity;
  }

  Arena* arena_;
  T* values_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
