#pragma once

#include "synth/pipeline/synthesize.hpp"

namespace proust::html {

/// What `proust-synth --report` writes.
std::string synthesis_page(const verify::Model& model, const synth::Synthesis& synthesis);

}  // namespace proust::html
