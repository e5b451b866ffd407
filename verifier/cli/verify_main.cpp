#include <CLI/CLI.hpp>

#include "verifier/base/text.hpp"
#include "verifier/cli/verify_command.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/smt/solver/z3_worker.hpp"

namespace {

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
  using namespace proust;
  smt::serve_if_z3_worker(argc, argv);
  CLI::App app("Proves a conflict table against a model of the object, or shows why it fails.",
               "proust-verify");
  cli::VerifyCommand command;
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
  app.footer(verify_examples +
             join(verify::bundled_models(), ", ", [](const auto& model) { return model.name; }));
  return run_program(app, command.common, argc, argv, [&command] {
    if (command.common.model.empty()) throw CLI::RequiredError("MODEL");
    return run_verify(command);
  });
}

}  // namespace

int main(int argc, char** argv) try {
  return verify_main(argc, argv);
} catch (...) {  // Only a want of memory can fail outside `run_program`.
  return static_cast<int>(proust::cli::Exit::undecided);
}
