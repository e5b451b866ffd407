#pragma once

#include <functional>

#include "synth/cli/table_command.hpp"
#include "synth/pipeline/synthesize.hpp"

namespace proust::cli {

using Emitter = std::function<std::string(const synth::Synthesis&)>;

/// Returns what writes a table in the form that `--emit` names.
/// If the model cannot take that form, this throws, so that no search is wasted.
Emitter emitter_for(const verify::CheckedModel& model, const CommonOptions& common,
                    const TableOptions& options, Deadline deadline,
                    const std::shared_ptr<const classes::Translation>& translation = nullptr);

}  // namespace proust::cli
