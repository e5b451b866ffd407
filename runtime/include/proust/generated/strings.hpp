// SMT-LIB's strings, for the code that proust-synth makes of a model. A character is one byte.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "proust/generated/integers.hpp"

namespace proust::PROUST_BUILD::generated::str {

using Text = std::string_view;

inline std::int64_t len(Text s) { return static_cast<std::int64_t>(s.size()); }
inline std::string concat(std::string s, Text t) { return s += t; }
inline bool less(Text s, Text t) { return s < t; }
inline bool at_most(Text s, Text t) { return s <= t; }
inline bool contains(Text s, Text t) { return s.find(t) != Text::npos; }
inline bool prefixof(Text s, Text t) { return t.starts_with(s); }
inline bool suffixof(Text s, Text t) { return t.ends_with(s); }

inline std::string substr(Text s, Int start, Int length) {
  if (start < 0 || start > len(s) || length <= 0) return {};
  return std::string(
      s.substr(static_cast<std::size_t>(start), static_cast<std::size_t>(std::min<Int>(length, len(s)))));
}

inline std::int64_t indexof(Text s, Text t, Int start) {
  const std::size_t found =
      start < 0 || start > len(s) ? Text::npos : s.find(t, static_cast<std::size_t>(start));
  return found == Text::npos ? -1 : static_cast<std::int64_t>(found);
}

inline std::string replace(std::string s, Text old, Text with) {
  const std::size_t found = s.find(old);
  return found == Text::npos ? s : s.replace(found, old.size(), with);
}

inline Int to_int(Text s) {
  if (s.empty() || s.find_first_not_of("0123456789") != Text::npos) return -1;
  Int number = 0;
  for (const char digit : s) number = sum(product(number, 10), digit - '0');
  return number;
}

inline std::string from_int(Int number) {
  if (number < 0) return {};
  return concat(number < 10 ? "" : from_int(number / 10), std::to_string(static_cast<int>(number % 10)));
}

inline std::int64_t to_code(Text s) { return s.size() == 1 ? static_cast<unsigned char>(s.front()) : -1; }

inline std::string from_code(Int code) {
  constexpr Int last_in_smt_lib = 0x2ffff;
  if (code < 0 || code > last_in_smt_lib) return {};
  if (code > 0xff) does_not_fit();
  return {static_cast<char>(code)};
}

}  // namespace proust::PROUST_BUILD::generated::str
