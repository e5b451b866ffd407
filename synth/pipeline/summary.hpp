#pragma once

#include "synth/pipeline/synthesize.hpp"

namespace proust::synth {

/// The rows, their standing and their false conflicts, for people.
std::string summary_text(const verify::Model& model, const Synthesis& synthesis);
/// The same and more, for programs.
std::string summary_json(const verify::Model& model, const Synthesis& synthesis);

}  // namespace proust::synth
