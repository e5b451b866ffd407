// The functions that GCC and Clang call from code that is compiled with -fsanitize=thread.
#include <cstdint>
#include <cstring>

#include "bench/caches/caches.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses)
#define REPORT(address, size, access) \
  proust::bench::Caches::report(address, size, proust::bench::Access::access, __builtin_return_address(0))

#define PLAIN(prefix, size)                                            \
  void __tsan_##prefix##read##size(void* p) { REPORT(p, size, read); } \
  void __tsan_##prefix##write##size(void* p) { REPORT(p, size, write); }

#define UPDATE(bits, T, name, builtin)                          \
  T __tsan_atomic##bits##_##name(volatile T* p, T value, int) { \
    REPORT(p, sizeof(T), atomic_write);                         \
    return builtin(p, value, __ATOMIC_SEQ_CST);                 \
  }

#define COMPARE(bits, T, name)                                                                         \
  int __tsan_atomic##bits##_compare_exchange_##name(volatile T* p, T* expected, T value, int, int) {   \
    REPORT(p, sizeof(T), atomic_write);                                                                \
    return __atomic_compare_exchange_n(p, expected, value, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST); \
  }

#define ATOMIC(bits, T)                                                                        \
  T __tsan_atomic##bits##_load(const volatile T* p, int) {                                     \
    REPORT(p, sizeof(T), read);                                                                \
    return __atomic_load_n(p, __ATOMIC_SEQ_CST);                                               \
  }                                                                                            \
  void __tsan_atomic##bits##_store(volatile T* p, T value, int) {                              \
    REPORT(p, sizeof(T), atomic_write);                                                        \
    __atomic_store_n(p, value, __ATOMIC_SEQ_CST);                                              \
  }                                                                                            \
  T __tsan_atomic##bits##_compare_exchange_val(volatile T* p, T expected, T value, int, int) { \
    REPORT(p, sizeof(T), atomic_write);                                                        \
    return __sync_val_compare_and_swap(p, expected, value);                                    \
  }                                                                                            \
  COMPARE(bits, T, weak)                                                                       \
  COMPARE(bits, T, strong)                                                                     \
  UPDATE(bits, T, exchange, __atomic_exchange_n)                                               \
  UPDATE(bits, T, fetch_add, __atomic_fetch_add)                                               \
  UPDATE(bits, T, fetch_sub, __atomic_fetch_sub)                                               \
  UPDATE(bits, T, fetch_or, __atomic_fetch_or)                                                 \
  UPDATE(bits, T, fetch_and, __atomic_fetch_and)                                               \
  UPDATE(bits, T, fetch_xor, __atomic_fetch_xor)

#define SIZE(size, bits) PLAIN(, size) PLAIN(unaligned_, size) ATOMIC(bits, std::uint##bits##_t)

extern "C" {
SIZE(1, 8)
SIZE(2, 16)
SIZE(4, 32)
SIZE(8, 64)
PLAIN(, 16)
PLAIN(unaligned_, 16)

void __tsan_read_range(void* p, std::size_t size) { REPORT(p, size, read); }
void __tsan_write_range(void* p, std::size_t size) { REPORT(p, size, write); }
void __tsan_vptr_read(void** p) { REPORT(p, sizeof(void*), read); }
void __tsan_vptr_update(void** p, void*) { REPORT(p, sizeof(void*), write); }
void __tsan_atomic_thread_fence(int) { __atomic_thread_fence(__ATOMIC_SEQ_CST); }
void __tsan_atomic_signal_fence(int) {}
void __tsan_init() {}
void __tsan_func_entry(void*) {}
void __tsan_func_exit() {}

void* __tsan_memset(void* to, int byte, std::size_t size) {
  REPORT(to, size, write);
  return std::memset(to, byte, size);
}

void* __tsan_memmove(void* to, const void* from, std::size_t size) {
  REPORT(from, size, read);
  REPORT(to, size, write);
  return std::memmove(to, from, size);
}

[[gnu::alias("__tsan_memmove")]] void* __tsan_memcpy(void* to, const void* from, std::size_t size);
}
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)
