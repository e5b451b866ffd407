// How a program from `proust-synth --emit test` makes a wrapper's values, and prints them to compare them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

#include "proust/generated/strings.hpp"
#include "proust/generated/values.hpp"

namespace proust::PROUST_BUILD::conformance {

using generated::element;  // text() of it must give the number back

template <class T>
std::string text(const T& value) {
  std::ostringstream out;
  if constexpr (std::is_same_v<T, bool>) {
    out << std::boolalpha << value;
  } else if constexpr (std::is_same_v<T, generated::Int>) {
    out << (value < 0 ? "-" : "") << generated::str::from_int(generated::magnitude(value));
  } else if constexpr (std::is_integral_v<T>) {
    out << +value;
  } else {
    out << value;
  }
  return out.str();
}

// In the order of the texts, so that the container's own order does not matter.
template <class Range, class Describe>
std::string listing(const Range& items, Describe describe) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const auto& item : items) texts.push_back(describe(item));
  std::sort(texts.begin(), texts.end());
  std::string all;
  for (const std::string& item : texts) all += (all.empty() ? "" : ", ") + item;
  return "{" + all + "}";
}

}  // namespace proust::PROUST_BUILD::conformance
