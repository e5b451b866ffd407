#pragma once

#include <stdexcept>

#include "tests/support/tools.hpp"

namespace proust::test {

inline std::string spec_path(const std::string& name) {
  return project_file("tests/servois/specs/" + name + ".yml").string();
}

inline verify::Model model_from_yaml(const std::string& text) {
  return verify::load_model(verify::read_document({"test.yml", text}), {.locations = 1});
}

/// The turnstile specification with the first `from` changed to `to`.
inline std::string turnstile_with(const std::string& from, const std::string& to) {
  std::string text = read_file(spec_path("turnstile"));
  const std::size_t at = text.find(from);
  if (at == std::string::npos) throw std::logic_error("the specification has no " + from);
  return text.replace(at, from.size(), to);
}

}  // namespace proust::test
