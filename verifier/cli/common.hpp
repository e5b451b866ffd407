#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "verifier/check/pair.hpp"
#include "verifier/classes/import.hpp"
#include "verifier/smt/solver/solver.hpp"

namespace CLI {
class App;
}

// What the command-line programs share.
namespace proust::cli {

enum class Exit { success = 0, unsound = 1, bad_input = 2, undecided = 3 };

struct CommonOptions {
  std::string model;
  classes::Request cpp_class;  ///< If the model is a C++ file.
  std::optional<std::int64_t> locations;
  verify::Guarantee guarantee = verify::Guarantee::transactional;
  std::vector<smt::Backend> backends{smt::Backend::Z3, smt::Backend::StandbyCvc5};
  bool strict = false;  ///< An assumption makes the result undecided.
  double timeout_seconds = 60;
  bool json = false;
  std::string report;  ///< Where the HTML page goes, if one is wanted.
  int verbosity = 0;
};

void add_common_options(CLI::App& app, CommonOptions& options);

/// The text of the model, which for a C++ file is its translation. Throws InputError, also if `output` or
/// the report would replace a part of the C++ source.
classes::Import open_input(const CommonOptions& options, const std::string& output = {});

/// Parses the command line, sets up logging to standard error, runs `body`, and turns each kind of failure
/// into its message and exit status.
int run_program(CLI::App& app, const CommonOptions& options, int argc, const char* const* argv,
                const std::function<Exit()>& body);

/// What --json prints for a run that ends without a result.
std::string failure_json(Exit status, const std::string& message);

/// To standard error, in one write, so that the lines of two threads do not mix.
void log_line(const std::string& text);

}  // namespace proust::cli
