#include "synth/cli/scaffold_command.hpp"

#include <fmt/format.h>

#include "synth/cli/class_output.hpp"
#include "synth/cli/emitters.hpp"
#include "synth/emit/cpp/cpp.hpp"
#include "synth/emit/table/decompose.hpp"
#include "synth/emit/test/test_program.hpp"
#include "synth/emit/wrapper/wrapper.hpp"
#include "synth/space/defined_observers.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/output.hpp"
#include "verifier/cli/watchdog.hpp"
#include "verifier/model/load.hpp"
#include "verifier/workload/read_only.hpp"

namespace proust::cli {
namespace {

// The rows of the model's own table, and of the one that these options synthesize. Nothing if the latter is
// not known in time, so that the skeleton asks for all that it might need.
std::optional<std::vector<synth::Row>> likely_rows(const verify::CheckedModel& model,
                                                   const CommonOptions& common, const TableOptions& options,
                                                   Deadline deadline) try {
  if (options.all_observers) return std::nullopt;
  std::vector<synth::Row> rows = synth::rows_of(model, model->table);
  if (options.keep_table) return rows;
  if (!model.status().undecided.empty()) return std::nullopt;
  const Deadline half = deadline.within(deadline.remaining() / 2);
  const synth::Synthesis found = synth::synthesize(model, {common.guarantee,
                                                           options.modes == "rwu",
                                                           read_workload(model, options.workload),
                                                           common.backends,
                                                           {},
                                                           half});
  if (found.standing == synth::Standing::timed_out) return std::nullopt;
  rows.insert(rows.end(), found.table.rows.begin(), found.table.rows.end());
  return rows;
} catch (const InputError& error) {
  log_line(fmt::format("warning: the skeleton asks for every observer, since no table was found:\n{}",
                       error.what()));
  return std::nullopt;
}

// These forms export no proof, and help to mend a model, so a fault in it does not stop them.
verify::CheckedModel check_leniently(const verify::Model& model, smt::Pool& pool, Deadline deadline) try {
  return check_model(model, pool, deadline.within(deadline.remaining() / 2));
} catch (const InputError& error) {
  log_line(fmt::format("warning: no table can be proved for this model:\n{}", error.what()));
  return skip_checks(model);
}

// Only which calls change nothing is proved.
synth::Synthesis unproved_table(const verify::Model& model, smt::Pool& pool, Deadline deadline) {
  return {{model.table.locations, verify::Guarantee::transactional, synth::rows_of(model, model.table),
           read_only_unless_modifying(model, model.table, pool, deadline),
           "The model's own table, NOT PROVED."}};
}

}  // namespace

Exit run_scaffold_command(const CommonOptions& common, const TableOptions& options) {
  const Deadline deadline = Deadline::after(Deadline::Seconds(common.timeout_seconds));
  Watchdog watchdog(common, deadline);
  watchdog.note("writing the " + options.emit);
  expect_writable(options.output);
  if (options.emit == "wrapper" && std::filesystem::is_regular_file(options.output)) {
    throw InputError(fmt::format(
        "{}: error: the file exists, and may hold your work; remove it or choose another", options.output));
  }
  const classes::Import input = open_for_synthesis(common, options);
  if (input.translation && options.emit == "test" && options.wrapper.empty()) {
    const std::string usual = std::filesystem::path(common.model).stem().string() + "_tx.hpp";
    watchdog.disarm();
    write_output(class_test(*input.translation, options.object.empty() ? usual : options.object),
                 options.output);
    return Exit::success;
  }
  verify::Model written =
      options.emit == "test"
          ? load_model(verify::read_document(input.model), {common.locations, default_locations, true})
          : load_for_synthesis(input.model, common, options.keep_table);
  if (options.emit == "test") synth::add_defined_observers(written);
  for (const std::string& warning : written.warnings) log_line(warning);
  smt::Pool pool(common.backends, 1);
  const verify::CheckedModel model = check_leniently(written, pool, deadline);
  expect_no_assumption(model, common);
  std::string text;
  if (options.unproved) {
    text = emitter_for(model, common, options, deadline)(unproved_table(model, pool, deadline));
  } else if (!options.object.empty()) {
    text = synth::object_test_program(model, pure_methods(model, pool, deadline), options.object,
                                      options.name, pool.decider(), deadline);
  } else if (options.emit == "test") {
    text = synth::test_program(model, pure_methods(model, pool, deadline), options.wrapper, pool.decider(),
                               deadline);
  } else {
    const std::string table = synth::table_type_name(model, options.name);
    const std::vector<bool> pure = pure_methods(model, pool, deadline);
    text = synth::wrapper_skeleton(model, pure, table, likely_rows(model, common, options, deadline));
  }
  watchdog.disarm();
  write_output(text, options.output);
  return Exit::success;
}

}  // namespace proust::cli
