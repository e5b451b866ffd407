#pragma once

#include <string>
#include <string_view>

namespace proust {

/// The diagnostic of an error that the caller has decided to go on after.
inline std::string as_warning(std::string diagnostic) {
  constexpr std::string_view severity = ": error: ";
  const std::size_t at = diagnostic.find(severity);
  if (at != std::string::npos) diagnostic.replace(at, severity.size(), ": warning: ");
  return diagnostic;
}

}  // namespace proust
