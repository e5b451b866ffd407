#pragma once

#include <string>
#include <string_view>

namespace proust::smt {

inline constexpr char32_t max_code_point = 0x2ffff;

/// The characters of an SMT-LIB string literal, given without its quotes and with `""` already undone.
/// Other bytes than ASCII stand for themselves.
std::u32string unescape_string(std::string_view literal);

/// The canonical spelling: printable ASCII as it is, but for `"` and `\`, and all else as `\u{...}`.
std::string escape_string(std::u32string_view characters);

}  // namespace proust::smt
