#include "verifier/base/text.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace proust {
namespace {

constexpr std::string_view white_space = " \t\r\n";

std::size_t edit_distance(std::string_view from, std::string_view to) {
  const auto folded = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = diagonal + (folded(letter) == folded(to[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::vector<std::string> words(std::string_view text) {
  std::vector<std::string> result;
  for (std::size_t at = text.find_first_not_of(white_space); at != std::string_view::npos;
       at = text.find_first_not_of(white_space, at)) {
    std::string& word = result.emplace_back();
    for (bool quoted = false; at < text.size(); ++at) {
      if (!quoted && white_space.find(text[at]) != std::string_view::npos) break;
      if (text[at] == '|') {
        quoted = !quoted;
      } else {
        word += text[at];
      }
    }
  }
  return result;
}

std::string did_you_mean(std::string_view name, std::span<const std::string> candidates) {
  constexpr std::size_t longest_compared = 100;
  if (name.size() > longest_compared) return {};
  const std::string* best = nullptr;
  std::size_t best_distance = (name.size() + 2) / 3 + 1;
  for (const std::string& candidate : candidates) {
    if (candidate.size() > longest_compared || candidate == name) continue;
    const std::size_t distance = edit_distance(name, candidate);
    if (distance < best_distance && distance < name.size()) {
      best = &candidate;
      best_distance = distance;
    }
  }
  return best == nullptr ? std::string() : "; did you mean '" + *best + "'?";
}

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(
      result, [](unsigned char c) { return (c < ' ' && c != '\n' && c != '\t') || c == 0x7f; }, '?');
  return result;
}

std::string count_of(std::size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace proust
