#pragma once

#include "synth/space/row.hpp"

namespace proust::synth {

/// Rows that say exactly what a hand-written table's location functions say. Throws InputError if one of them
/// uses the location other than in comparisons, and M is too large to give each location a row.
std::vector<Row> rows_of(const verify::Model& model, const verify::Table& table);

}  // namespace proust::synth
