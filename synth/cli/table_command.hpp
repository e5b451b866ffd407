#pragma once

#include "verifier/check/checked_model.hpp"
#include "verifier/cli/common.hpp"

namespace proust::cli {

/// M, if neither the command line nor the model gives it.
inline constexpr std::int64_t default_locations = 64;

struct TableOptions {
  std::string emit = "cpp";
  std::string output;
  std::string modes = "rwu";
  std::string name;
  std::string workload;
  std::string wrapper;
  std::string object;
  std::string depfile;
  bool keep_table = false;
  bool unproved = false;
  bool all_observers = false;
  bool quiet = false;
};

/// Opens the input, and writes the depfile if one is wanted.
classes::Import open_for_synthesis(const CommonOptions& common, const TableOptions& options);

/// The model, with its own table unless that is faulty and need not be kept.
verify::Model load_for_synthesis(const smt::Source& source, const CommonOptions& common, bool keep_table);

/// With --strict, throws std::runtime_error if a table for the model would rest on anything that is not
/// proved.
void expect_no_assumption(const verify::CheckedModel& model, const CommonOptions& common);

/// Synthesizes or adopts a table, and writes it out.
Exit run_table_command(const CommonOptions& common, const TableOptions& options);

/// The bundled models, each with the first line of its comment.
std::string list_models();

}  // namespace proust::cli
