// What an object that was made of a C++ class needs around its proved steps.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "proust/generated/strings.hpp"
#include "proust/generated/values.hpp"

namespace proust::PROUST_BUILD {

// The source class would have done what C++ leaves undefined, such as to pop from an empty queue.
class UndefinedBehaviour : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

namespace classes {

using generated::Int;
using generated::Once;

[[noreturn, gnu::noinline, gnu::cold]] inline void undefined(const char* what) {
  throw UndefinedBehaviour(what);
}
[[noreturn, gnu::noinline, gnu::cold]] inline void out_of_range(const char* what) {
  throw std::out_of_range(what);
}

template <class T>
constexpr Int exact(T number) {
  return static_cast<Int>(number);
}

template <class T>
constexpr T fit(Int number) {
  if constexpr (std::is_enum_v<T>) {
    return static_cast<T>(fit<std::underlying_type_t<T>>(number));
  } else {
    if (exact(static_cast<T>(number)) != number) generated::does_not_fit();
    return static_cast<T>(number);
  }
}

inline const std::string& text(const std::string& given) { return given; }
inline std::string text(std::string_view given) { return std::string(given); }

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
concept Keyed = requires { typename T::key_type; };
template <class T>
concept Mapping = requires { typename T::mapped_type; };
template <class T>
concept Indexed = requires(T& container) { container.back(); };
// A struct of generated code. It has the fields of one of the user's, by name.
template <class T>
concept Mirror = requires(T& value) { T::fields_of_(value); };

// Copies between types of one shape.
template <class To, class From>
void copy(To& to, From&& from);

inline void copy(std::vector<bool>::reference to, bool from) { to = from; }

template <class To, class From>
decltype(auto) as(From&& from) {
  if constexpr (std::is_same_v<To, std::remove_cvref_t<From>>) {
    return std::forward<From>(from);
  } else {
    To to{};
    classes::copy(to, from);
    return to;
  }
}

template <class To, class From>
void copy(To& to, From&& from) {
  using Given = std::remove_cvref_t<From>;
  if constexpr (std::is_same_v<To, Given>) {
    to = std::forward<From>(from);
  } else if constexpr (!std::is_class_v<To> || std::is_same_v<To, std::string>) {
    to = static_cast<To>(from);
  } else if constexpr (Mirror<To> || Mirror<Given>) {
    using Fields = std::conditional_t<Mirror<To>, To, Given>;
    auto fields = Fields::fields_of_(to);
    const auto given = Fields::fields_of_(from);
    [&]<std::size_t... i>(std::index_sequence<i...>) {
      (classes::copy(std::get<i>(fields), std::get<i>(given)), ...);
    }(std::make_index_sequence<std::tuple_size_v<decltype(fields)>>());
  } else if constexpr (is_optional<To>) {
    to.reset();
    if (from) to.emplace(as<typename To::value_type>(*from));
  } else if constexpr (Mapping<To>) {
    to.clear();
    for (const auto& [key, value] : from)
      to.emplace(as<typename To::key_type>(key), as<typename To::mapped_type>(value));
  } else if constexpr (requires { to.clear(); }) {
    to.clear();
    for (const auto& element : std::as_const(from)) to.insert(to.end(), as<typename To::value_type>(element));
  } else if constexpr (Indexed<To>) {
    for (std::size_t i = 0; i < to.size(); ++i) classes::copy(to[i], from[i]);
  } else {
    [&]<std::size_t... i>(std::index_sequence<i...>) {
      (classes::copy(std::get<i>(to), std::get<i>(from)), ...);
    }(std::make_index_sequence<std::tuple_size_v<To>>());
  }
}

template <class T>
std::optional<T> maybe(bool present, T value) {
  return present ? std::optional<T>(std::in_place, std::move(value)) : std::optional<T>();
}

template <class T>
const T& blank() {
  static const T value{};
  return value;
}

// These give a blank where there is no element.
template <class T>
const T& peek(const std::optional<T>& optional) {
  return optional ? *optional : blank<T>();
}
template <Indexed Container>
typename Container::const_reference peek(const Container& container, Int position) {
  if (position < 0 || position >= exact(container.size())) return blank<typename Container::value_type>();
  return container[static_cast<std::size_t>(position)];
}
template <Mapping Container, class Key>
const auto& peek(const Container& container, const Key& key) {
  const auto found = container.find(as<typename Container::key_type>(key));
  return found == container.end() ? blank<typename Container::mapped_type>() : found->second;
}

template <class T>
T& at(std::optional<T>& optional) {
  return optional.value();
}
template <Indexed Container>
typename Container::reference at(Container& container, Int position) {
  return container.at(static_cast<std::size_t>(position));
}
template <Mapping Container, class Key>
auto& at(Container& container, const Key& key) {
  return container.at(as<typename Container::key_type>(key));
}

template <class Container, class Key>
bool contains(const Container& container, const Key& key) {
  return container.contains(as<typename Container::key_type>(key));
}
template <class Container, class Key>
void add(Container& container, const Key& key) {
  container.insert(as<typename Container::key_type>(key));
}
template <class Container, class Key, class Value>
void add(Container& container, const Key& key, const Value& value) {
  container.emplace(as<typename Container::key_type>(key), as<typename Container::mapped_type>(value));
}
template <class Container, class Key>
void remove(Container& container, const Key& key) {
  container.erase(as<typename Container::key_type>(key));
}
template <class T, class Value>
void engage(std::optional<T>& optional, const Value& value) {
  optional.emplace(as<T>(value));
}
template <class Container, class Value>
void push_back(Container& container, const Value& value) {
  container.push_back(as<typename Container::value_type>(value));
}
template <class Container, class Value>
void push_front(Container& container, const Value& value) {
  container.push_front(as<typename Container::value_type>(value));
}
template <class Container>
void pop_back(Container& container) {
  container.pop_back();
}
template <class Container>
void pop_front(Container& container) {
  container.pop_front();
}
template <class Container>
void wipe(Container& container) {
  container = Container{};
}
template <class Key, Keyed Container>
void copy_keys(std::vector<Key>& keys, const Container& container) {
  for (const auto& each : container) {
    if constexpr (Mapping<Container>) {
      keys.push_back(each.first);
    } else {
      keys.push_back(each);
    }
  }
}

// The rest is for the State of a model's object, in which an array is nested maps, or at last a set.
template <class T, class Scalars>
T packed(const Scalars& scalars) {
  if constexpr (is_optional<T>) {
    return T(std::in_place, packed<typename T::value_type>(scalars));
  } else {
    return std::apply([](const auto&... each) { return T{each...}; }, scalars);
  }
}

template <class Cell, class Scalars>
void put(Cell& cell, const Scalars& value) {
  cell = packed<Cell>(value);
}
template <class Array, class Scalars, class Key, class... Keys>
void put(Array& array, const Scalars& value, const Key& key, const Keys&... keys) {
  if constexpr (Mapping<Array>) {
    classes::put(array[packed<typename Array::key_type>(key)], value, keys...);
  } else if (std::get<0>(value)) {
    array.insert(packed<typename Array::key_type>(key));
  }
}

template <class Cell>
const Cell& row(const Cell& cell) {
  return cell;
}
template <class Array, class Key, class... Keys>
decltype(auto) row(const Array& array, const Key& key, const Keys&... keys) {
  if constexpr (Mapping<Array>) {
    return classes::row(classes::peek(array, key), keys...);
  } else {
    return array.contains(key);
  }
}

template <class Key>
const Key& key_of(const Key& key) {
  return key;
}
template <class Key, class Value>
const Key& key_of(const std::pair<const Key, Value>& entry) {
  return entry.first;
}

}  // namespace classes
}  // namespace proust::PROUST_BUILD

namespace proust::objects {
namespace rt_ = classes;
}  // namespace proust::objects
