#pragma once

#include "synth/cli/table_command.hpp"

namespace proust::cli {

/// `--emit wrapper` and `--emit test`, which fit any table of the model and so synthesize none.
Exit run_scaffold_command(const CommonOptions& common, const TableOptions& options,
                          const std::string& wrapper);

}  // namespace proust::cli
