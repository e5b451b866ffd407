#include "synth/translate/literals.hpp"

#include <fmt/core.h>

#include "synth/translate/identifiers.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::synth {

std::string wide_literal(const Integer& number, const std::string& type) {
  if (fits_int64(number)) return fmt::format("{}{{{}}}", type, number.to_string());
  const Integer base = Integer::power_of_two(62);
  return fmt::format("({} * {} + {})", wide_literal(number / base, type), base.to_string(),
                     (number % base).to_string());
}

std::string bits_literal(const Integer& number) {
  return fmt::format("std::uint64_t{{0x{}U}}", number.to_string(16));
}

std::string text_literal(smt::Term literal, std::string_view type) {
  std::string bytes;
  for (const char32_t code : smt::unescape_string(literal->text)) {
    if (code > '~') throw NotComputable(excerpt(literal) + " is not ASCII");
    bytes += static_cast<char>(code);
  }
  return fmt::format("{}({}, {})", type, cpp_string(bytes), bytes.size());
}

std::string order_relation(bool strict, bool mirrored, bool negated) {
  return std::string(negated == mirrored ? "<" : ">") + (negated == strict ? "=" : "");
}

}  // namespace proust::synth
