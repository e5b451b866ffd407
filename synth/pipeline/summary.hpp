#pragma once

#include "synth/pipeline/synthesize.hpp"

namespace proust::synth {

/// A sentence for each region that is not one fixed location.
std::vector<std::string> region_lines(const Synthesis& synthesis);
/// The advice, with each pair's rate.
std::vector<std::string> advice_lines(const verify::Model& model, const Synthesis& synthesis);

/// The rows, their standing and their false conflicts, for people.
std::string summary_text(const verify::Model& model, const Synthesis& synthesis);
/// The same and more, for programs.
std::string summary_json(const verify::Model& model, const Synthesis& synthesis);

}  // namespace proust::synth
