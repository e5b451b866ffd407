#include "synth/cli/table_command.hpp"

#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "synth/cli/class_output.hpp"
#include "synth/cli/emitters.hpp"
#include "synth/cli/progress_line.hpp"
#include "synth/html/synthesis_page.hpp"
#include "synth/pipeline/summary.hpp"
#include "synth/space/defined_observers.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/output.hpp"
#include "verifier/base/text.hpp"
#include "verifier/cli/watchdog.hpp"
#include "verifier/html/verification_page.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/model/load.hpp"
#include "verifier/report/json.hpp"

namespace proust::cli {
namespace {

constexpr const char* timed_out =
    "warning: the search timed out; the table is sound, but a longer --timeout may find a better one";

synth::Synthesis find_table(const verify::CheckedModel& model, verify::Workload workload,
                            const CommonOptions& common, const TableOptions& options, Deadline deadline) {
  synth::Request request{common.guarantee, options.modes == "rwu", std::move(workload), common.backends, {},
                         deadline};
  std::optional<ProgressLine> progress;
  if (common.verbosity > 0) {
    request.narrator.story = log_line;
  } else if (!options.quiet) {
    progress.emplace().show("sampling the workload");
    request.narrator.progress = [&progress](const std::string& line) { progress->show(line); };
  }
  return options.keep_table ? adopt_table(model, request) : synthesize(model, request);
}

verify::CheckedModel check_aloud(const verify::Model& model, const CommonOptions& common,
                                 const TableOptions& options, smt::Versions& versions, Deadline deadline) {
  std::optional<ProgressLine> progress;
  if (common.verbosity == 0 && !options.quiet) progress.emplace().show("checking the model");
  smt::Pool pool(common.backends, verify::Sample::lanes);
  verify::CheckedModel checked = check_model(model, pool, deadline);
  versions = pool.versions(deadline);
  return checked;
}

}  // namespace

classes::Import open_for_synthesis(const CommonOptions& common, const TableOptions& options) {
  classes::Import input = open_input(common, options.output);
  if (!options.depfile.empty()) {
    write_output(dependency_rule(options.output,
                                 input.translation ? input.translation->files : std::vector{common.model}),
                 options.depfile);
  }
  return input;
}

// Synthesis reads the old table only to compare with it, so a faulty one is no obstacle.
verify::Model load_for_synthesis(const smt::Source& source, const CommonOptions& common, bool keep_table) {
  const verify::Document document = verify::read_document(source);
  const auto load = [&document](verify::LoadOptions options) {
    verify::Model model = load_model(document, options);
    synth::add_defined_observers(model);
    return model;
  };
  if (keep_table) return load({common.locations});
  verify::Model bare = load({common.locations, default_locations, true});
  try {
    return load({bare.table.locations});
  } catch (const InputError& error) {
    log_line(fmt::format("warning: the model's own table is left out of the comparison:\n{}", error.what()));
    return bare;
  }
}

void expect_no_assumption(const verify::CheckedModel& model, const CommonOptions& common) {
  std::vector<std::string> open = model.status().assumptions;
  open.insert(open.end(), model.status().undecided.begin(), model.status().undecided.end());
  if (!common.strict || open.empty()) return;
  throw std::runtime_error(
      fmt::format("--strict allows no assumption, and a table for {} would rest on:\n  {}",
                  model->source->name(), join(open, "\n  ")));
}

Exit run_table_command(const CommonOptions& common, const TableOptions& options) {
  const Deadline deadline = Deadline::after(Deadline::Seconds(common.timeout_seconds));
  Watchdog watchdog(common, deadline);
  watchdog.note("reading the model");
  expect_writable(options.output);
  const classes::Import input = open_for_synthesis(common, options);
  const verify::Model model = load_for_synthesis(input.model, common, options.keep_table);
  for (const std::string& warning : model.warnings) log_line(warning);
  verify::Workload workload = read_workload(model, options.workload);
  const auto ready_to_emit = [&](const verify::CheckedModel& known) {
    Emitter emitter = emitter_for(known, common, options, deadline, input.translation);
    if (options.keep_table || (common.strict && !known.status().undecided.empty())) return emitter;
    const synth::Synthesis lock = synth::exclusive_lock(known, common.guarantee);
    watchdog.fall_back_on({Exit::success, emitter(lock), std::string(timed_out) + "\n", options.output,
                           html::synthesis_page(model, lock)});
    return emitter;
  };
  watchdog.note(options.keep_table ? "verifying the table" : "checking the model");
  // An object's code may need the invariant, so it has to wait for the checks.
  if (options.emit != "object" && options.emit != "bench") ready_to_emit(skip_checks(model));
  smt::Versions checked_with;
  const verify::CheckedModel checked = check_aloud(model, common, options, checked_with, deadline);
  expect_no_assumption(checked, common);
  const Emitter emitted = ready_to_emit(checked);
  const bool to_file = !options.output.empty() && options.output != "-";
  try {
    synth::Synthesis synthesis = find_table(checked, std::move(workload), common, options, deadline);
    watchdog.disarm();
    synthesis.solver_versions.merge(checked_with);
    for (const std::string& warning : synthesis.warnings) log_line("warning: " + warning);
    if (synthesis.standing == synth::Standing::timed_out) log_line(timed_out);
    write_output(emitted(synthesis), options.output);
    if (!common.report.empty()) write_output(html::synthesis_page(model, synthesis), common.report);
    if (to_file && (common.json || !options.quiet)) {
      write_output(common.json ? summary_json(model, synthesis) : summary_text(model, synthesis));
    } else if (!options.quiet && options.emit != "json") {
      std::cerr << summary_text(model, synthesis);
    }
    return Exit::success;
  } catch (const synth::TableRejected& rejection) {
    log_line(fmt::format("{}: error: {}", model.source->name(), rejection.what()));
    if (!common.report.empty()) {
      const verify::Verification evidence =
          verify::verify_model(model, {common.backends, common.guarantee}, deadline);
      watchdog.disarm();
      write_output(html::verification_page(model, evidence), common.report);
    }
    const nlohmann::ordered_json result{{"verdict", rejection.unsound ? "unsound" : "undecided"},
                                        {"error", rejection.what()}};
    if (common.json) write_output(verify::json_text(result));
    return rejection.unsound ? Exit::unsound : Exit::undecided;
  }
}

std::string list_models() {
  std::string text;
  for (const verify::BundledModel& model : verify::bundled_models()) {
    const std::string_view comment = model.text.substr(0, model.text.find('\n'));
    text += fmt::format("{:<19}{}\n", model.name, comment.substr(comment.find_first_not_of("; ")));
  }
  return text;
}

}  // namespace proust::cli
