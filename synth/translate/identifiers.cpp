#include "synth/translate/identifiers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view unusable_words =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class compl concept const consteval constexpr constinit const_cast continue co_await"
    " co_return co_yield decltype default delete do double dynamic_cast else enum explicit export extern"
    " false float for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr"
    " operator or or_eq private protected public register reinterpret_cast requires return short signed"
    " sizeof static static_assert static_cast struct switch template this thread_local throw true try"
    " typedef typeid typename union unsigned using virtual void volatile wchar_t while xor xor_eq typeof"
    " import module std proust"
    // Macros of the standard library and of common compilers.
    " alloca assert errno i386 linux major minor offsetof setjmp stderr stdin stdout unix va_arg va_copy"
    " va_end va_start ";

bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
bool is_letter(char c) { return is_lower(c) || (c >= 'A' && c <= 'Z'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace

std::string Identifiers::claim(std::string_view name) {
  std::string stem;
  for (const char c : name) {
    if (is_letter(c) || is_digit(c)) {
      stem += c;
    } else if (!stem.empty() && stem.back() != '_') {
      stem += '_';
    }
  }
  if (stem.ends_with('_')) stem.pop_back();
  if (stem.empty() || is_digit(stem.front())) stem.insert(0, "x");
  const bool macro_like = stem.size() > 1 && std::ranges::none_of(stem, is_lower);
  const bool unusable = macro_like || unusable_words.find(" " + stem + " ") != std::string_view::npos;
  std::string identifier = unusable ? stem + "_" : stem;
  for (std::size_t n = 2; !taken_.insert(identifier).second; ++n) identifier = fmt::format("{}_{}", stem, n);
  return identifier;
}

std::string cpp_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '?';  // "??/" is a trigraph.
    literal += plain ? std::string(1, c) : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  }
  return literal + '"';
}

std::string cpp_comment(std::string_view text) {
  std::string comment(text);
  std::ranges::replace_if(
      comment, [](char c) { return c < ' ' || c > '~' || c == '\\' || c == '?' || c == '*'; }, '_');
  return comment;
}

std::string cpp_include(std::string_view path) {
  if (path.find_first_of("\"\r\n") != std::string_view::npos)
    throw InputError("error: an #include cannot name a header with a quote or a line break in its path");
  return fmt::format("#include \"{}\"\n", path);
}

std::string standard_includes(std::string_view code, std::set<std::string> headers) {
  for (const std::string header : {"map", "optional", "set", "variant", "vector"}) {
    if (code.find("std::" + header + "<") != std::string_view::npos) headers.insert(header);
  }
  return join(headers, "", [](const std::string& header) { return "#include <" + header + ">\n"; });
}

}  // namespace proust::synth
