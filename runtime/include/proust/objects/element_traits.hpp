// What the objects can tell about the types of keys, values and elements.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <iterator>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/support/self_contained.hpp"

namespace proust::PROUST_BUILD::detail {

template <class Compare, class T>
concept NaturalOrder = IsStandard<Compare, std::less, T> || IsStandard<Compare, std::greater, T>;

template <class Container>
using HashOf = std::remove_cvref_t<decltype(std::declval<const Container&>().hash_function())>;
template <class Container>
using EqualOf = std::remove_cvref_t<decltype(std::declval<const Container&>().key_eq())>;

// Whether == holds exactly between values that nothing can tell apart, and reads nothing else.
template <class T>
inline constexpr bool equal_means_same = std::is_integral_v<T> || std::is_enum_v<T>;
template <class Char>
inline constexpr bool equal_means_same<std::basic_string<Char>> = true;
template <class First, class Second>
inline constexpr bool equal_means_same<std::pair<First, Second>> =
    equal_means_same<First> && equal_means_same<Second>;
template <class... Parts>
inline constexpr bool equal_means_same<std::tuple<Parts...>> = (equal_means_same<Parts> && ...);

// Keys for which a copy of a call's argument serves as well as the stored key, at any later time.
template <class Container, class K = typename Container::key_type>
concept HasPlainKeys =
    IsStandard<EqualOf<Container>, std::equal_to, K> &&
    (equal_means_same<K> || (std::is_pointer_v<K> && std::same_as<HashOf<Container>, std::hash<K>>));

// A vector claims to be copyable whatever it holds.
template <class T>
inline constexpr bool copyable = std::is_copy_constructible_v<T>;
template <class T, class Allocator>
inline constexpr bool copyable<std::vector<T, Allocator>> = copyable<T>;

template <class Range, class T>
concept RangeOf = requires(Range& range) {
  { *std::ranges::begin(range) } -> std::convertible_to<T>;
  std::ranges::end(range);
};

template <class Hash, class T>
concept Hashes = requires(const Hash& hash, const T& value) {
  { hash(value) } -> std::convertible_to<std::size_t>;
};

// std::less<T> and its kin claim to take any T, and nothing tells them from a program's own specialization,
// which needs no operator. So a missing operator is the compiler's to report.
template <class Function, class T>
concept Compares =
    requires(const Function& function, const T& a, const T& b) { static_cast<bool>(function(a, b)); };

// The compiler traces that report to the first use. A member that names this first keeps the trace short.
template <class Function, class T>
constexpr bool use_comparison(const Function& function, const T& value) {
  return static_cast<bool>(function(value, value));
}

}  // namespace proust::PROUST_BUILD::detail
