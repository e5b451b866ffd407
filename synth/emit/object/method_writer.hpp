#pragma once

#include "synth/emit/object/model_code.hpp"

namespace proust::synth {

/// One method of the model's struct: its result, its rows, and last its writes. Throws NotComputable.
std::string method_definition(const ModelCode& code, std::size_t method);

}  // namespace proust::synth
