#pragma once

#include <concepts>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD {

// Whether a T keeps alive all that a comparator reads through it. Specialize it for a type of your own.
template <class T>
inline constexpr bool self_contained = std::is_arithmetic_v<T> || std::is_enum_v<T>;
template <class Char>
inline constexpr bool self_contained<std::basic_string<Char>> = true;
template <class First, class Second>
inline constexpr bool self_contained<std::pair<First, Second>> =
    self_contained<First> && self_contained<Second>;
template <class... Parts>
inline constexpr bool self_contained<std::tuple<Parts...>> = (self_contained<Parts> && ...);

namespace detail {

template <class Function, template <class> class Standard, class T>
concept IsStandard = std::same_as<Function, Standard<T>> || std::same_as<Function, Standard<void>>;

// Whether comparing a key may read data that its owner frees once the key is removed. An integer under a
// comparison of the program's own is often an index.
template <class K, bool standard_comparison>
inline constexpr bool is_borrowed = standard_comparison ? !self_contained<K> && !std::is_pointer_v<K>
                                                        : !self_contained<K> || !std::is_class_v<K>;

}  // namespace detail
}  // namespace proust::PROUST_BUILD
