#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace proust {

/// `describe(item)` for each item, with `separator` between them.
template <class Range, class Describe>
std::string join(const Range& items, std::string_view separator, Describe describe) {
  std::string text;
  bool first = true;
  for (const auto& item : items) {
    if (!first) text += separator;
    first = false;
    text += describe(item);
  }
  return text;
}

template <class Range>
std::string join(const Range& items, std::string_view separator) {
  return join(items, separator, [](std::string_view item) { return item; });
}

/// Splits at white space; `|a b|` is one word, given without its bars.
std::vector<std::string> words(std::string_view text);

/// "; did you mean 'x'?" if a candidate is a likely misspelling of `name`, else nothing.
std::string did_you_mean(std::string_view name, std::span<const std::string> candidates);

/// `text` with control characters replaced by '?', so that a model cannot drive the terminal.
std::string printable(std::string_view text);

/// "1 row", "2 rows".
std::string count_of(std::size_t count, std::string_view noun);

}  // namespace proust
