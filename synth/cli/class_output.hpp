#pragma once

#include "synth/emit/program/program.hpp"
#include "synth/emit/table/exported_table.hpp"
#include "verifier/classes/import.hpp"

// What is written for a model that came from a C++ class. `output` is the file that it goes to, if any.
namespace proust::cli {

/// The name of the model's own object, whose methods are the steps. Throws InputError if there can be none.
std::string steps_name(synth::Program& program, const classes::Translation& translation);

/// That object, and the class around it.
std::string class_header(synth::Program& program, const synth::ExportedTable& table, const std::string& steps,
                         const classes::Translation& translation, const std::string& output);

/// The program that compares the class in `object_header` with its source.
std::string class_test(const classes::Translation& translation, const std::string& object_header);

/// A rule for Make or Ninja, which says what `output` was made of.
std::string dependency_rule(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace proust::cli
