#pragma once

#include "synth/emit/table/exported_table.hpp"

namespace proust::synth {

/// The name of the header's struct: `requested`, or else one made of the model's name and M.
/// Throws InputError if `requested` cannot serve.
std::string table_type_name(const verify::Model& model, const std::string& requested);

/// One self-contained header that defines `proust::tables::<name>`.
/// Throws InputError if a row uses something that a wrapper cannot compute.
std::string to_cpp(const verify::CheckedModel& model, const ExportedTable& table, const std::string& name);

}  // namespace proust::synth
