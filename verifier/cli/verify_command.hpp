#pragma once

#include "verifier/cli/common.hpp"

namespace proust::cli {

struct VerifyCommand {
  CommonOptions common;
  std::size_t jobs = 0;  ///< 0 stands for one for each core.
  std::string dump_folder;
  bool audit = false;
  bool conflicts = false;  ///< Also measure false conflicts.
  std::string workload;
};

/// All of `proust-verify` after its command line is read.
Exit run_verify(const VerifyCommand& command);

}  // namespace proust::cli
