#pragma once

#include "synth/emit/table/exported_table.hpp"
#include "synth/pipeline/request.hpp"

namespace proust::synth {

/// Whether the model's own table has any call touch a location.
bool has_input_table(const verify::Model& model);

/// The rows of the model's own table, to replace the costlier ones of `found`. Nobody asked about that table,
/// so if it is not proved, or cannot be exported as requested, the result is nothing and a warning.
std::optional<std::vector<Row>> cheaper_input_rows(const verify::CheckedModel& model, ExportedTable found,
                                                   const Request& request,
                                                   std::vector<std::string>& warnings);

}  // namespace proust::synth
