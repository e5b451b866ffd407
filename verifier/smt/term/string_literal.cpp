#include "verifier/smt/term/string_literal.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstdint>
#include <optional>

namespace proust::smt {
namespace {

// Takes one escape sequence off the front of `text`, if it starts with one.
std::optional<char32_t> take_escape(std::string_view& text) {
  if (!text.starts_with("\\u")) return std::nullopt;
  const bool braced = text.starts_with("\\u{");
  const std::string_view digits = braced ? text.substr(3, text.substr(3, 6).find('}')) : text.substr(2, 4);
  const std::size_t length = digits.size() + (braced ? 4 : 2);
  if (length > text.size() || (!braced && digits.size() != 4)) return std::nullopt;
  std::uint32_t code = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
  if (error != std::errc() || end != digits.data() + digits.size() || code > max_code_point)
    return std::nullopt;
  text.remove_prefix(length);
  return code;
}

}  // namespace

std::u32string unescape_string(std::string_view literal) {
  std::u32string characters;
  while (!literal.empty()) {
    if (const std::optional<char32_t> code = take_escape(literal)) {
      characters += *code;
    } else {
      characters += static_cast<unsigned char>(literal.front());
      literal.remove_prefix(1);
    }
  }
  return characters;
}

std::string escape_string(std::u32string_view characters) {
  std::string literal;
  for (const char32_t code : characters) {
    if (code >= ' ' && code <= '~' && code != '"' && code != '\\') {
      literal += static_cast<char>(code);
    } else {
      literal += fmt::format("\\u{{{:x}}}", static_cast<std::uint32_t>(code));
    }
  }
  return literal;
}

}  // namespace proust::smt
