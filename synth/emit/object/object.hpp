#pragma once

#include "synth/emit/program/program.hpp"
#include "synth/emit/table/exported_table.hpp"

namespace proust::synth {

/// The name of the class: `requested`, or else one like the model's. Throws InputError if `requested` cannot
/// serve, or if the program has no C++ form.
std::string object_name(Program& program, const std::string& requested);

/// The namespace within `proust::objects` of all that the class of this name is made of.
std::string object_namespace(const std::string& name);

/// One header that defines the transactional class `proust::objects::<name>`. Throws InputError.
std::string object_header(Program& program, const ExportedTable& table, const std::string& name);

}  // namespace proust::synth
