#include "support/allocations.hpp"

#include <malloc.h>

#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace {

thread_local proust::testing::Fuse thread_fuse;
thread_local std::uint64_t thread_allocations = 0;
std::atomic<std::int64_t> bytes_in_use = 0;

void* allocate_counted(std::size_t size, std::size_t alignment) {
  void* block =
      thread_fuse.blows() ? nullptr : std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
  if (block == nullptr) throw std::bad_alloc();
  ++thread_allocations;
  bytes_in_use += static_cast<std::int64_t>(malloc_usable_size(block));
  return block;
}

void free_counted(void* block) {
  bytes_in_use -= static_cast<std::int64_t>(malloc_usable_size(block));
  std::free(block);
}

}  // namespace

void* operator new(std::size_t size) { return allocate_counted(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate_counted(size, static_cast<std::size_t>(alignment));
}
void operator delete(void* block) noexcept { free_counted(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { free_counted(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { free_counted(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  free_counted(block);
}

namespace proust::testing {

Fuse& allocation_fuse() { return thread_fuse; }
std::uint64_t allocations_by_this_thread() { return thread_allocations; }
std::int64_t live_bytes() { return bytes_in_use; }

}  // namespace proust::testing
