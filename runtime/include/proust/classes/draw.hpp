// Random values of any type that a class may use, and their descriptions.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <random>
#include <string>
#include <typeindex>
#include <vector>

#include "proust/classes/driver.hpp"

namespace proust::PROUST_BUILD::classes {

// Most values are small or repeat an earlier one, so that keys meet. The others are at an edge.
class Draw {
 public:
  void restart(std::uint64_t seed) {
    random_.seed(seed);
    earlier_.clear();
    few_ = 2 + below(4);
    odd_in_16_ = std::array<std::size_t, 4>{0, 1, 3, 8}[below(4)];
  }

  std::size_t below(std::size_t count) { return random_() % count; }

  template <class T>
  T value() {
    T result{};
    fill(result);
    return result;
  }

  std::vector<std::uint64_t> numbers;  // Those that the class mentions.
  std::vector<std::string> texts{"", "ab", std::string("a\0b", 3), "\xff",
                                 "A text that is too long to be stored in place"};
  std::map<std::type_index, std::vector<std::uint64_t>> enumerators;

 private:
  bool is_odd() { return below(16) < odd_in_16_; }

  std::uint64_t word(unsigned bits) {
    if (!earlier_.empty() && below(3) == 0) return earlier_[below(earlier_.size())];
    if (!is_odd()) return below(below(8) == 0 ? 40 : few_);
    const std::uint64_t top = std::uint64_t{1} << (std::min(bits, 8U << below(5)) - 1);
    const std::array<std::uint64_t, 8> near{0, 0 - below(9), top, 0 - top, 2 * top, top / 2, random_(), top};
    const bool mentioned = !numbers.empty() && below(2) == 0;
    return earlier_.emplace_back((mentioned ? numbers[below(numbers.size())] : near[below(near.size())]) +
                                 below(3) - 1);
  }

  template <class T>
  void fill(T& to) {
    if constexpr (std::is_same_v<T, bool>) {
      to = below(2) == 0;
    } else if constexpr (std::is_enum_v<T>) {
      const std::vector<std::uint64_t>& listed = enumerators[typeid(T)];
      to = static_cast<T>(static_cast<std::underlying_type_t<T>>(
          listed.empty() ? word(8 * sizeof(T)) : listed[below(listed.size())]));
    } else if constexpr (std::is_integral_v<T>) {
      to = static_cast<T>(word(8 * sizeof(T)));
    } else if constexpr (std::is_same_v<T, std::string>) {
      to = is_odd() ? texts[below(texts.size())] : std::string(1, static_cast<char>('a' + below(few_)));
    } else if constexpr (Mirror<T>) {
      std::apply([&](auto&... field) { (this->fill(field), ...); }, T::fields_of_(to));
    } else if constexpr (is_optional<T>) {
      if (below(3) != 0) to.emplace(value<typename T::value_type>());
    } else if constexpr (Mapping<T>) {
      for (std::size_t n = below(4); n > 0; --n) fill(to[value<typename T::key_type>()]);
    } else if constexpr (requires { to.clear(); }) {
      for (std::size_t n = below(5); n > 0; --n) to.insert(to.end(), value<typename T::value_type>());
    } else if constexpr (Indexed<T>) {
      for (auto& element : to) fill(element);
    } else {
      std::apply([&](auto&... part) { (this->fill(part), ...); }, to);
    }
  }

  std::mt19937_64 random_;
  std::vector<std::uint64_t> earlier_;
  std::size_t few_ = 2;
  std::size_t odd_in_16_ = 0;
};

inline std::string show_text(const std::string& text) {
  std::string shown = "\"";
  for (const char c : text) {
    const bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
    shown += plain ? std::string(1, c) : "\\" + std::to_string(static_cast<unsigned char>(c)) + ";";
  }
  return shown + "\"";
}

// Different values of one type have different descriptions.
template <class T>
std::string show(const T& value) {
  std::string parts;
  const auto add = [&parts](const auto&... each) {
    ((parts += (parts.empty() ? "" : ", ") + classes::show(each)), ...);
  };
  if constexpr (std::is_same_v<T, bool>) {
    return value ? "true" : "false";
  } else if constexpr (!std::is_class_v<T>) {
    return (exact(value) < 0 ? "-" : "") + generated::str::from_int(generated::magnitude(exact(value)));
  } else if constexpr (std::is_same_v<T, std::string>) {
    return show_text(value);
  } else if constexpr (Mirror<T>) {
    std::apply(add, T::fields_of_(value));
  } else if constexpr (is_optional<T>) {
    if (!value) return "nullopt";
    add(*value);
  } else if constexpr (requires { value.begin(); }) {
    for (const auto& element : value) add(element);
  } else {
    std::apply(add, value);
  }
  return "{" + parts + "}";
}

}  // namespace proust::PROUST_BUILD::classes
