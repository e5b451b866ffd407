#pragma once

#include <string>
#include <vector>

#include "verifier/smt/parse/source.hpp"

// Reads the YAML specifications of Servois and Servois2.
namespace proust::servois {

struct Import {
  /// A model file in SMT-LIB. Its diagnostics point into the YAML file and use that file's names.
  smt::Source model;
  std::vector<std::string> warnings;
};

/// By the file's extension; without a known one, by its text.
bool is_specification(const smt::Source& source);

/// Throws InputError.
Import import_specification(smt::Source yaml);

}  // namespace proust::servois
