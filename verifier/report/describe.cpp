#include "verifier/report/describe.hpp"

#include <fmt/format.h>

#include "verifier/base/text.hpp"

namespace proust::verify {

std::string describe(const Accesses& accesses) {
  constexpr std::size_t most_shown = 8;
  if (accesses.empty()) return "nothing";
  const auto shown = std::span(accesses).first(std::min(accesses.size(), most_shown));
  const std::string text = join(shown, ", ", [](const Access& access) {
    return access.first == access.last
               ? fmt::format("{} {}", to_string(access.mode), access.first)
               : fmt::format("{} {}..{}", to_string(access.mode), access.first, access.last);
  });
  return accesses.size() > most_shown ? fmt::format("{} and {} more", text, accesses.size() - most_shown)
                                      : text;
}

}  // namespace proust::verify
