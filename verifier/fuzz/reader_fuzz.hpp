#pragma once

#include <string_view>

namespace proust::fuzz {

/// Takes `bytes` through all that happens to a model file before a solver sees it: decoding, reading,
/// loading, printing and evaluation. True if they were a model. Any exception that escapes is a finding.
bool exercise_reader(std::string_view bytes);

}  // namespace proust::fuzz
