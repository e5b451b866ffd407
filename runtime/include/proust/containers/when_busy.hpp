#pragma once

#include <atomic>
#include <memory>
#include <new>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// A large T that only spares threads from sharing a cache line. It is made once its owner has seen much use.
template <class T>
class WhenBusy {
 public:
  WhenBusy() = default;
  WhenBusy(const WhenBusy&) = delete;
  WhenBusy& operator=(const WhenBusy&) = delete;
  ~WhenBusy() { delete get(); }

  // Null until it is made.
  [[nodiscard]] T* get() const noexcept { return made_.load(std::memory_order_acquire); }

  // get(), for a use that counts.
  PROUST_INLINE T* use() noexcept {
    T* made = get();
    return made != nullptr ? made : count_use();
  }

  T& make() {
    T* made = get();
    if (made != nullptr) return *made;
    auto fresh = std::make_unique<T>();
    return made_.compare_exchange_strong(made, fresh.get()) ? *fresh.release() : *made;
  }

 private:
  static constexpr unsigned uses_until_busy = hooks::miniature ? 4 : 256;

  // Racing threads may lose a count, which does no harm.
  [[gnu::noinline]] T* count_use() noexcept {
    const unsigned uses = uses_.load(std::memory_order_relaxed) + 1;
    uses_.store(uses % uses_until_busy, std::memory_order_relaxed);
    try {
      return uses == uses_until_busy ? &make() : nullptr;
    } catch (const std::bad_alloc&) {
      return nullptr;
    }
  }

  std::atomic<T*> made_{nullptr};
  std::atomic<unsigned> uses_{0};
};

}  // namespace proust::PROUST_BUILD::detail
