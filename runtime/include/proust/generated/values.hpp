// What the code that proust-synth makes of a model needs beside SMT-LIB's operators.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

#include "proust/containers/keyed.hpp"
#include "proust/generated/integers.hpp"

namespace proust::PROUST_BUILD::generated {

// Element `number` of a declared sort.
template <class T>
T element(std::int64_t number) {
  if constexpr (std::is_constructible_v<T, std::string>) {
    return T(std::to_string(number));
  } else {
    return static_cast<T>(number);
  }
}

// Equal integers have equal hashes whatever their types. The generator takes datatypes apart.
struct Hash {
  template <class T>
  std::size_t operator()(const T& key) const {
    if constexpr (std::is_integral_v<T> || std::is_enum_v<T> || std::is_same_v<T, Int>) {
      return static_cast<std::size_t>(key);
    } else if constexpr (requires { key.known_hash(); }) {
      return key.known_hash();
    } else {
      return std::hash<T>()(key);
    }
  }

  // Most keys are short, and for those std::hash takes twice as long.
  std::size_t operator()(const std::string& key) const {
    const std::size_t size = key.size();
    std::uint64_t all = size;
    const auto mix = [&all](std::uint64_t word) {
      const WideWord product = WideWord{(all * detail::golden_ratio) ^ word} * 0xd6e8feb86659fd93U;
      all = static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
    };
    const auto read = [&key](auto word, std::size_t at) {
      std::memcpy(&word, key.data() + at, sizeof word);
      return std::uint64_t{word};
    };
    if (size >= 8) {
      for (std::size_t at = 0; at + 8 < size; at += 8) mix(read(std::uint64_t{}, at));
      mix(read(std::uint64_t{}, size - 8));
    } else if (size >= 4) {
      mix(read(std::uint32_t{}, 0) << 32U | read(std::uint32_t{}, size - 4));
    } else if (size > 0) {
      mix(read(std::uint8_t{}, 0) << 16U | read(std::uint8_t{}, size / 2) << 8U |
          read(std::uint8_t{}, size - 1));
    }
    mix(0);
    return static_cast<std::size_t>(all);
  }

  std::size_t operator()(Unit /*key*/) const { return 0; }

  template <class... Parts>
  std::size_t operator()(const std::tuple<Parts...>& key) const {
    std::size_t all = 0;
    std::apply(
        [&](const auto&... part) { ((all = spread(all * detail::golden_ratio) + (*this)(part)), ...); }, key);
    return all;
  }
};

// Stands for each function that a table uses and the model only declares. It is never negative.
template <class... Parts>
std::int64_t hash(const Parts&... parts) {
  return static_cast<std::int64_t>(spread(Hash()(std::tie(parts...))) & ~std::size_t{0} >> 1);
}

// A value that several branches use. It is not computed before one does, since that might throw.
template <class Compute>
class Once {
 public:
  explicit Once(Compute compute) : compute_(std::move(compute)) {}

  const std::invoke_result_t<Compute>& operator()() {
    if (!std::exchange(known_, true)) value_ = compute_();
    return value_;
  }

 private:
  Compute compute_;
  std::invoke_result_t<Compute> value_{};
  bool known_ = false;
};

// Released objects use this where the first contents of an array depend on the key.
template <class T>
std::optional<T> unless(std::type_identity_t<T> value, const std::type_identity_t<T>& first) {
  if (value == first) return std::nullopt;
  return std::optional<T>(std::in_place, std::move(value));
}

// A model's state is made of these, in the storage `Plain` or `Concurrent`.
template <class Storage, class Value>
using Scalar = typename Storage::template Scalar<Value>;
// An integer that some methods only add to. Within the range, they leave exactly the sum.
template <class Storage, class Value, std::int64_t least, std::uint64_t most>
using Total = typename Storage::template Total<Value, least, most>;
template <class Storage, class Key, class Value, std::uint64_t... indexed_slices>
using Array = typename Storage::template Array<Key, Value, indexed_slices...>;
// For an array of which one call can drop many entries. It gives their memory back.
template <class Storage, class Key, class Value, std::uint64_t... indexed_slices>
using ShrinkingArray = typename Storage::template ShrinkingArray<Key, Value, indexed_slices...>;

}  // namespace proust::PROUST_BUILD::generated
