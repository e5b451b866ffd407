#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "verifier/base/error.hpp"
#include "verifier/base/output.hpp"
#include "verifier/base/text.hpp"
#include "verifier/cli/watchdog.hpp"
#include "verifier/html/page.hpp"
#include "verifier/html/verification_page.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/report/dump.hpp"
#include "verifier/report/json.hpp"
#include "verifier/report/text.hpp"
#include "verifier/smt/solver/z3_worker.hpp"
#include "verifier/workload/rates_report.hpp"
#include "verifier/workload/read_only.hpp"

namespace proust::cli {
namespace {

using namespace verify;

struct VerifyCommand {
  CommonOptions common;
  std::size_t jobs = 0;  ///< 0 stands for one for each core.
  std::string dump_folder;
  bool audit = false;
  bool conflicts = false;  ///< Also measure false conflicts.
  std::string workload;
};

class VerifyRun {
 public:
  explicit VerifyRun(const VerifyCommand& command)
      : command_(command),
        options_(command.common),
        deadline_(Deadline::after(Deadline::Seconds(options_.timeout_seconds))),
        watchdog_(options_, deadline_) {}

  Exit run() {
    watchdog_.note("reading the model");
    const Document document = read_document(open_input(options_).model);
    return is_hand_written_query(document) ? run_as_query(document)
                                           : run_as_model(load_model(document, {options_.locations}));
  }

 private:
  [[nodiscard]] std::optional<ObligationDump> open_dump() const {
    return command_.dump_folder.empty() ? std::nullopt : std::optional(ObligationDump(command_.dump_folder));
  }

  Exit finish(const Watchdog::Answer& answer) {
    watchdog_.disarm();
    write_output(answer.output);
    if (!options_.report.empty()) write_output(answer.page, options_.report);
    return answer.status;
  }

  Exit run_as_query(const Document& document) {
    if (command_.audit)
      throw InputError(document.source->name() +
                       ": error: --audit needs a model, and this is a hand-written query");
    watchdog_.note("running the query");
    const std::vector<Obligation> queries = hand_written_queries(document, options_.locations);
    if (const std::optional<ObligationDump> dump = open_dump()) {
      for (const Obligation& query : queries) dump->write(query);
    }
    smt::Decider decider(options_.backends);
    const std::vector<QueryResult> results = run_queries(queries, decider, deadline_);
    const smt::Status status = overall_status(results);
    return finish({status == smt::Status::Unsat ? Exit::success
                   : status == smt::Status::Sat ? Exit::unsound
                                                : Exit::undecided,
                   options_.json ? json_text(json_report(*document.source, results))
                                 : text_report(*document.source, results),
                   {},
                   {},
                   html::notice_page(document.source->name(), text_report(*document.source, results))});
  }

  [[nodiscard]] std::string report(const Model& model, const Verification& verification) const {
    if (!options_.json)
      return text_report(model, verification) + (conflicts_ ? "\n" + conflicts_text(model, *conflicts_) : "");
    nlohmann::ordered_json json = json_report(model, verification);
    if (conflicts_) json["conflicts"] = conflicts_json(model, *conflicts_);
    return json_text(json);
  }

  // The verdict stands even if this fails.
  void measure(const Model& model, const Workload& workload) {
    const auto give_up = [](const std::exception& error) {
      log_line(std::string("warning: could not measure the false conflicts: ") + error.what());
    };
    try {
      smt::Pool pool(options_.backends, Sample::lanes);
      const std::vector<bool> pure = pure_methods(model, pool, deadline_);
      Sample sample(model, workload, pure, pool, deadline_);
      conflicts_ = measure_conflicts(
          model, {{"input", model.table}, {"single lock", single_lock(model, model.table.locations, pure)}},
          sample, deadline_);
    } catch (const smt::SolverFailure& error) {
      give_up(error);
    } catch (const smt::NotEvaluable& error) {
      give_up(error);
    }
  }

  [[nodiscard]] Watchdog::Answer answer(const Model& model, const Verification& verification) const {
    const Verdict verdict = verification.verdict();
    return {verdict == Verdict::sound     ? Exit::success
            : verdict == Verdict::unsound ? Exit::unsound
                                          : Exit::undecided,
            report(model, verification),
            {},
            {},
            options_.report.empty() ? "" : html::verification_page(model, verification, conflicts_)};
  }

  void log_new_warnings(const Verification& verification) {
    while (warnings_logged_ < verification.warnings.size())
      log_line(verification.warnings[warnings_logged_++]);
  }

  Exit run_as_model(const Model& model) {
    const Workload workload = read_workload(model, command_.workload);
    const auto on_progress = [&](const std::string& stage, const Verification& so_far) {
      log_new_warnings(so_far);
      if (options_.verbosity > 0) log_line(stage);
      if (so_far.table.pairs.empty()) {
        watchdog_.note(stage);
      } else {
        watchdog_.fall_back_on(answer(model, so_far));
      }
    };
    VerifyOptions asked{.solvers = options_.backends,
                        .guarantee = options_.guarantee,
                        .jobs = command_.jobs == 0 ? smt::usable_cores() : command_.jobs,
                        .on_progress = on_progress,
                        .strict = options_.strict,
                        .with_audit = command_.audit};
    if (const std::optional<ObligationDump> dump = open_dump()) {
      const auto write = [files = *dump](const auto&... file) { files.write(file...); };
      asked.on_obligation = write;
      asked.on_audit_file = write;
    }
    const Verification verification = verify_model(model, asked, deadline_);
    log_new_warnings(verification);
    if (command_.conflicts || !command_.workload.empty()) {
      watchdog_.fall_back_on(answer(model, verification));
      measure(model, workload);
    }
    return finish(answer(model, verification));
  }

  const VerifyCommand& command_;
  const CommonOptions& options_;
  Deadline deadline_;
  Watchdog watchdog_;
  std::size_t warnings_logged_ = 0;
  std::optional<ConflictReport> conflicts_;
};

constexpr const char* verify_examples = R"(Examples:
  proust-verify map                           prove a bundled table
  proust-verify counter-threshold             see a counterexample and the schedules that it allows
  proust-verify --M 1024 --solver both q.smt2 prove your own at 1024 locations, with two solvers
  proust-verify --report q.html q.smt2        also write the matrix and the timelines as a web page
  proust-verify --strict --audit q.smt2       allow no assumption, and confirm the proof a second way
  proust-verify --dump-smt proof q.smt2       write each obligation as a file for z3 or cvc5
  proust-synth --emit smt2 map | proust-verify -

Exit status: 0 sound, 1 unsound, 2 bad input or usage, 3 undecided.
Bundled models: )";

int verify_main(int argc, const char* const* argv) {
  smt::serve_if_z3_worker(argc, argv);
  CLI::App app("Proves a conflict table against a model of the object, or shows why it fails.",
               "proust-verify");
  VerifyCommand command;
  add_common_options(app, command.common);
  app.add_option("-j,--jobs", command.jobs, "Solvers to run at once (default: one for each core)")
      ->check(CLI::Range(1, 1024));
  app.add_option("--dump-smt", command.dump_folder,
                 "Write each obligation to this folder as a standalone file")
      ->type_name("DIR");
  app.add_flag("--audit", command.audit,
               "Have a solver confirm each obligation straight from the model's text");
  app.add_flag("--conflicts", command.conflicts, "Also measure how often calls that commute conflict");
  app.add_option(
      "--workload", command.workload,
      "What to measure on: a JSON file, JSON itself, or a mix such as get=9,put=1; implies --conflicts");
  app.footer(verify_examples + join(bundled_models(), ", ", [](const auto& model) { return model.name; }));
  return run_program(app, command.common, argc, argv, [&command] {
    if (command.common.model.empty()) throw CLI::RequiredError("MODEL");
    return VerifyRun(command).run();
  });
}

}  // namespace
}  // namespace proust::cli

int main(int argc, char** argv) try {
  return proust::cli::verify_main(argc, argv);
} catch (...) {  // Only a want of memory can fail outside `run_program`.
  return static_cast<int>(proust::cli::Exit::undecided);
}
