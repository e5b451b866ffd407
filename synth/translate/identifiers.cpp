#include "synth/translate/identifiers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t"
    " char32_t class compl concept const consteval constexpr constinit const_cast continue co_await"
    " co_return co_yield decltype default delete do double dynamic_cast else enum explicit export extern"
    " false float for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr"
    " operator or or_eq private protected public register reinterpret_cast requires return short signed"
    " sizeof static static_assert static_cast struct switch template this thread_local throw true try"
    " typedef typeid typename union unsigned using virtual void volatile wchar_t while xor xor_eq typeof ";
constexpr std::string_view special_names = " import module std proust ";
// Of the standard library and of common compilers.
constexpr std::string_view macros =
    " BUFSIZ DEBUG EOF INFINITY NAN NDEBUG NULL WEOF"
    " alloca assert errno i386 linux major minor offsetof setjmp stderr stdin stdout unix va_arg va_copy"
    " va_end va_start ";

bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
bool is_letter(char c) { return is_lower(c) || (c >= 'A' && c <= 'Z'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_among(std::string_view name, std::string_view list) {
  return list.find(fmt::format(" {} ", name)) != std::string_view::npos;
}

}  // namespace

std::string_view obstacle_to_name(std::string_view name) {
  const auto belongs = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  if (name.empty() || is_digit(name.front()) || !std::ranges::all_of(name, belongs))
    return "it is not an identifier";
  if (is_among(name, keywords)) return "it is a keyword";
  const bool reserved = name.size() > 1 && name[0] == '_' && !is_lower(name[1]) && !is_digit(name[1]);
  return reserved ? "compilers reserve it" : "";
}

bool may_be_macro(std::string_view name) {
  return (name.size() > 1 && std::ranges::none_of(name, is_lower)) || is_among(name, macros);
}

void expect_type_name(const std::string& name, std::string_view of_what, bool is_taken,
                      const std::string& instead) {
  std::string_view reason = obstacle_to_name(name);
  if (reason.empty() && is_among(name, macros)) reason = "it is a macro";
  if (reason.empty() && (is_taken || is_among(name, special_names)))
    reason = "the header has another use for it";
  if (reason.empty()) return;
  throw InputError(fmt::format("error: '{}' cannot be the name of {}, since {}; try --name {}",
                               printable(name), of_what, reason, instead));
}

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
  const bool unusable = may_be_macro(stem) || is_among(stem, keywords) || is_among(stem, special_names);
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
