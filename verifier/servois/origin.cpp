#include "verifier/servois/origin.hpp"

#include <algorithm>

#include "verifier/base/text.hpp"

namespace proust::servois {

std::string in_method(const std::string& name) { return name.empty() ? "" : "in method '" + name + "': "; }

std::size_t YamlOrigin::yaml_offset(std::size_t offset) const {
  return std::prev(links_.upper_bound(offset))->second;
}

std::string YamlOrigin::place(std::size_t offset) const { return yaml_->place(yaml_offset(offset)); }

std::string YamlOrigin::reworded(std::string_view message) const {
  std::string text;
  while (!message.empty()) {
    const auto phrase =
        std::ranges::find_if(wording_, [&](const auto& entry) { return message.starts_with(entry.first); });
    text += phrase == wording_.end() ? message.substr(0, 1) : phrase->second;
    message.remove_prefix(phrase == wording_.end() ? 1 : phrase->first.size());
  }
  return text;
}

std::string YamlOrigin::diagnostic(std::size_t offset, std::string_view severity,
                                   std::string_view message) const {
  const Part& part = std::prev(parts_.upper_bound(offset))->second;
  const bool names_method = message.starts_with("'" + part.method + "'");
  const std::string text =
      (names_method ? "method " : in_method(part.method)) + part.lead + reworded(message);
  return yaml_->diagnostic(yaml_offset(offset), severity, text) +
         printable(part.note.empty() ? "" : "\n  note: " + part.note);
}

}  // namespace proust::servois
