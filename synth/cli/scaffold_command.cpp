#include "synth/cli/scaffold_command.hpp"

#include <fmt/core.h>

#include "synth/emit/cpp/cpp.hpp"
#include "synth/emit/test/test_program.hpp"
#include "synth/emit/wrapper/wrapper.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/output.hpp"
#include "verifier/cli/watchdog.hpp"
#include "verifier/model/load.hpp"
#include "verifier/workload/read_only.hpp"

namespace proust::cli {

Exit run_scaffold_command(const CommonOptions& common, const TableOptions& options,
                          const std::string& wrapper) {
  const Deadline deadline = Deadline::after(Deadline::Seconds(common.timeout_seconds));
  Watchdog watchdog(common, deadline);
  watchdog.note("writing the " + options.emit);
  expect_writable(options.output);
  if (options.emit == "wrapper" && std::filesystem::is_regular_file(options.output)) {
    throw InputError(fmt::format(
        "{}: error: the file exists, and may hold your work; remove it or choose another", options.output));
  }
  const verify::Model model = load_model(verify::read_document(verify::open_model(common.model)),
                                         {common.locations, default_locations, true});
  for (const std::string& warning : model.warnings) log_warning(warning);
  smt::Pool pool(common.backends, 1);
  const std::vector<bool> pure = pure_methods(model, pool, deadline);
  const std::string text =
      options.emit == "wrapper"
          ? synth::wrapper_skeleton(model, pure, synth::table_type_name(model, options.name))
          : synth::test_program(model, pure, wrapper, pool.decider(), deadline);
  watchdog.disarm();
  write_output(text, options.output);
  return Exit::success;
}

}  // namespace proust::cli
