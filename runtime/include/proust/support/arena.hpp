#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD {

// Memory that lasts for one attempt of a transaction. It is reused, so a steady state allocates nothing.
class Arena {
 public:
  Arena() { add_chunk(first_chunk_size); }
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() { reset(); }

  // Builds the result of make() in place. It keeps its address, and is destroyed when the attempt is over.
  template <class Make, class T = std::invoke_result_t<Make>>
  PROUST_INLINE T& emplace(Make&& make) {
    if constexpr (std::is_trivially_destructible_v<T>) {
      return *::new (allocate(sizeof(T), alignof(T))) T(make());
    } else {
      void* room = allocate(sizeof(Finalizer), alignof(Finalizer));
      T* object = ::new (allocate(sizeof(T), alignof(T))) T(make());
      finalizers_ =
          ::new (room) Finalizer{[](void* self) { static_cast<T*>(self)->~T(); }, object, finalizers_};
      needs_cleaning_ = true;
      return *object;
    }
  }

  // Keeps a copy of an owning pointer. These go last, and oldest first, as in a plain loop. Otherwise the
  // first node of a list that the attempt has walked would destroy all the others, by recursion.
  template <class Owner>
    requires(!std::is_trivially_destructible_v<Owner>)
  void hold(const Owner& owner) {
    emplace([&] { return owner; });
    finalizers_->goes_last = true;
  }

  // An array of value-initialized elements.
  template <class T>
    requires std::is_trivially_destructible_v<T>
  T* array(std::size_t size) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): T may well be a pointer
    T* first = static_cast<T*>(allocate(size * sizeof(T), alignof(T)));
    std::uninitialized_value_construct_n(first, size);
    return first;
  }

  [[nodiscard]] bool empty() const noexcept { return next_ == begin_ && !needs_cleaning_; }

  void reset() noexcept {
    if (needs_cleaning_) clean_up();
    rewind();
  }

  // reset() in two parts, for an arena that seldom has anything to destroy or free.
  [[nodiscard]] bool needs_cleaning() const noexcept { return needs_cleaning_; }
  void rewind() noexcept { next_ = begin_; }

 private:
  static constexpr std::size_t first_chunk_size = std::size_t{4} << 10;
  static constexpr std::size_t largest_kept_chunk = std::size_t{1} << 20;

  struct Finalizer {
    void (*destroy)(void*);
    void* object;
    Finalizer* next;
    bool goes_last = false;
  };
  struct Chunk {
    std::unique_ptr<std::byte[]> bytes;
    std::size_t size;
  };

  PROUST_INLINE void* allocate(std::size_t size, std::size_t alignment) {
    size = (size + 7) & ~std::size_t{7};
    const std::size_t worst_case = alignment > 8 ? size + alignment : size;
    if (static_cast<std::size_t>(end_ - next_) < worst_case) [[unlikely]]
      grow(worst_case);
    if (alignment > 8) next_ += -reinterpret_cast<std::uintptr_t>(next_) & (alignment - 1);
    return std::exchange(next_, next_ + size);
  }

  [[gnu::noinline]] void grow(std::size_t needed) {
    add_chunk(std::max(needed, 2 * chunks_.back().size));
    needs_cleaning_ = true;
  }

  void add_chunk(std::size_t size) {
    chunks_.push_back({std::make_unique_for_overwrite<std::byte[]>(size), size});
    use(chunks_.back());
  }

  void use(const Chunk& chunk) noexcept {
    begin_ = next_ = chunk.bytes.get();
    end_ = begin_ + chunk.size;
  }

  [[gnu::noinline]] void clean_up() noexcept {
    Finalizer* held = nullptr;
    while (finalizers_ != nullptr) {
      Finalizer* const newest = std::exchange(finalizers_, finalizers_->next);
      if (newest->goes_last) {
        newest->next = std::exchange(held, newest);
      } else {
        newest->destroy(newest->object);
      }
    }
    for (; held != nullptr; held = held->next) held->destroy(held->object);
    // Keep the largest chunk of moderate size, so that one huge transaction does not pin its memory.
    if (chunks_.size() > 1) {
      while (chunks_.back().size > largest_kept_chunk) chunks_.pop_back();
      chunks_.erase(chunks_.begin(), chunks_.end() - 1);
      use(chunks_.back());
    }
    needs_cleaning_ = false;
  }

  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
  std::byte* begin_ = nullptr;
  Finalizer* finalizers_ = nullptr;
  bool needs_cleaning_ = false;
  std::vector<Chunk> chunks_;
};

}  // namespace proust::PROUST_BUILD
