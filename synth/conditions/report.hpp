#pragma once

#include "synth/conditions/conditions.hpp"

namespace proust::synth {

/// One line for each pair.
std::string conditions_text(const verify::Model& model, const Conditions& conditions);
std::string conditions_json(const verify::Model& model, const Conditions& conditions);

}  // namespace proust::synth
