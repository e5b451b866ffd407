#pragma once

#include "synth/emit/table/exported_table.hpp"

namespace proust::synth {

/// The model's own text, comments included, with `table` and its M in place of the old location functions.
std::string to_smt2(const verify::CheckedModel& model, const ExportedTable& table);

}  // namespace proust::synth
