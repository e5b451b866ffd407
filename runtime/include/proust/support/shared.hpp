#pragma once

#include <atomic>
#include <cstddef>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// A counted pointer that holds no address of code. A std::shared_ptr does, so it cannot be released once the
// library that made it has been unloaded.
template <class T>
class Shared {
 public:
  template <class... Args>
  static Shared make(Args&&... args) {
    Shared made;
    made.block_ = new Block(std::in_place, std::forward<Args>(args)...);
    return made;
  }

  Shared() = default;
  Shared(std::nullptr_t /*null*/) noexcept {}
  Shared(const Shared& other) noexcept : block_(other.block_) {
    if (block_ != nullptr) block_->owners.fetch_add(1, std::memory_order_relaxed);
  }
  Shared(Shared&& other) noexcept : block_(std::exchange(other.block_, nullptr)) {}
  Shared& operator=(Shared other) noexcept {
    swap(other);
    return *this;
  }
  ~Shared() {
    if (block_ != nullptr && block_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) destroy(block_);
  }

  void swap(Shared& other) noexcept { std::swap(block_, other.block_); }

  [[nodiscard]] T* get() const noexcept { return block_ == nullptr ? nullptr : &block_->value; }
  T& operator*() const noexcept { return block_->value; }
  T* operator->() const noexcept { return &block_->value; }
  explicit operator bool() const noexcept { return block_ != nullptr; }
  bool operator==(const Shared&) const = default;

 private:
  struct Block {
    template <class... Args>
    explicit Block(std::in_place_t /*tag*/, Args&&... args) : value(std::forward<Args>(args)...) {}

    std::atomic<std::size_t> owners{1};
    T value;
  };

  [[gnu::noinline]] static void destroy(Block* block) noexcept { delete block; }

  Block* block_ = nullptr;
};

}  // namespace proust::PROUST_BUILD::detail
