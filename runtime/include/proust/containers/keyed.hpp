// What Map and Set need from a container.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD {

// The value type of a container that serves as a set.
struct Unit {
  friend bool operator==(Unit, Unit) = default;
};

// Spreads a hash such as std::hash<int>, the identity. It rotates each run of 2^10 values and moves each
// block of 2^21 as a whole. So dense keys share no location, while keys with a common stride are scattered.
constexpr std::size_t spread(std::size_t hash) noexcept {
  constexpr std::uint64_t in_run = 1023;
  std::uint64_t word = hash;
  const std::uint64_t rotated = word + ((word >> 10) * detail::golden_ratio >> 54);
  if (word >> 21 != 0) {
    const std::uint64_t product = (word >> 21) * detail::golden_ratio;
    word += (product ^ (product >> 32)) << 10;
  }
  return static_cast<std::size_t>((word & ~in_run) | (rotated & in_run));
}

namespace detail {

// A callback for find() whose target is ignored if the key is absent. So a container may call it even then,
// with any value, and spare a branch.
template <class V>
struct CopyInto {
  void operator()(V value) const noexcept { target = value; }

  V& target;
};

// `key` may be of a compatible type. A view of a string has no other way into std::equal_to<std::string>.
template <class Equal, class K, class Key>
bool equal_keys(const Equal& equal, const K& stored, const Key& key) {
  if constexpr (std::invocable<const Equal&, const K&, const Key&>) {
    return equal(stored, key);
  } else {
    return stored == key;
  }
}

}  // namespace detail

// All members may be called from any thread at any time. `hash` is spread(hash_function()(key)); a container
// may ignore it. find, put and erase are linearizable. size and for_each must be exact while nothing that
// would change their result runs, and merely safe otherwise. If put or erase throws, the set of keys is as
// before. put keeps a key that is already stored. Where equal keys can differ, the container should also have
// find_entry(key, hash, found), which calls found(stored key, value); without it, a rollback may store an
// argument in place of an equal key. Two more members are optional: Lazy uses `snapshot() const` for plain
// keys, and for scalar values assign(key, hash, value, bound) is a put if `bound` and else an erase.
template <class C, class K = typename C::key_type, class V = typename C::mapped_type>
concept KeyedContainer = requires(C& container, const C& view, const K& key, V value, std::size_t hash) {
  { view.hash_function()(key) } -> std::convertible_to<std::size_t>;
  { view.key_eq()(key, key) } -> std::convertible_to<bool>;
  { view.find(key, hash, std::declval<void (*)(const V&)>()) } -> std::same_as<bool>;
  { view.size() } -> std::same_as<std::size_t>;
  view.for_each(std::declval<void (*)(const K&, const V&)>());
  container.put(key, hash, std::move(value));
  container.erase(key, hash);
};

}  // namespace proust::PROUST_BUILD
