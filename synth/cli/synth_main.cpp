#include <CLI/CLI.hpp>

#include "synth/cli/conditions_command.hpp"
#include "synth/cli/scaffold_command.hpp"
#include "synth/cli/table_command.hpp"
#include "verifier/base/output.hpp"
#include "verifier/smt/solver/z3_worker.hpp"

namespace proust::cli {
namespace {

constexpr const char* examples = R"(Examples:
  proust-synth bank.hpp --emit object -o tx.hpp    a transactional object of a plain C++ class
  proust-synth --M 64 map -o map_table.hpp         a C++ header for the bundled map
  proust-synth queue.smt2 --emit smt2              the model with a new table, ready for proust-verify
  proust-synth map --workload get=9,put=1 --json   the rows and their false conflicts for this mix
  proust-synth mine.smt2 --keep-table              the model's own table as a header, once verified
  proust-synth mine.smt2 --emit object --name Mine a complete transactional class
  proust-synth mine.smt2 --emit bench              a program that validates and times that class
  proust-synth mine.smt2 --emit wrapper            a wrapper for your own class, with holes to fill
  proust-synth mine.smt2 --emit test               a program that tests that wrapper against the model
  proust-synth map -q --report map.html            the table and its false conflicts as a web page too
  proust-synth spec.yml --conditions               when each pair of methods commutes

Exit status: 0 a verified table was written, 1 the kept table is unsound, 2 bad input or usage, 3 undecided.)";

void add_table_options(CLI::App& app, TableOptions& options) {
  app.add_option("--emit", options.emit, "The form of the output")
      ->check(CLI::IsMember({"cpp", "smt2", "json", "object", "bench", "wrapper", "test"}))
      ->capture_default_str();
  app.add_option("-o,--output", options.output,
                 "Write to this file, all at once, and not to standard output");
  app.add_option("--depfile", options.depfile,
                 "Also write a rule for Make or Ninja, with the files that were read")
      ->type_name("FILE")
      ->needs("--output");
  app.add_option("--modes", options.modes, "rw leaves out the update mode, as in the paper")
      ->check(CLI::IsMember({"rw", "rwu"}))
      ->capture_default_str();
  app.add_option("--workload", options.workload,
                 "What to optimize for: a JSON file, JSON itself, or a mix such as get=9,put=1");
  app.add_option("--name", options.name,
                 "The name of the table's C++ type (default: <model>_<M>), or of the object's class");
  app.add_flag("--keep-table", options.keep_table,
               "Verify and export the model's own table; synthesize nothing");
  app.add_flag("--unproved", options.unproved,
               "With --emit bench: take the model's own table without verifying it");
  app.add_option(
      "--wrapper", options.wrapper,
      "The header that --emit test includes (default: <model>_tx.hpp), or that --emit bench compares with");
  app.add_option("--object", options.object,
                 "With --emit test: test the generated object in this header, and no wrapper")
      ->excludes("--wrapper");
  app.add_flag("--all-observers", options.all_observers,
               "With --emit wrapper: ask for every observer, and not only for those that the table uses");
  app.add_flag("-q,--quiet", options.quiet, "Show no progress and no summary");
}

void expect_options_to_fit(const CommonOptions& common, const TableOptions& table) {
  const bool bench = table.emit == "bench";
  if (!table.wrapper.empty() && table.emit != "test" && !bench)
    throw CLI::ValidationError("--wrapper needs --emit test or --emit bench");
  if (!table.object.empty() && table.emit != "test") throw CLI::ValidationError("--object needs --emit test");
  if (table.unproved && !bench) throw CLI::ValidationError("--unproved needs --emit bench");
  if (table.unproved && common.strict)
    throw CLI::ValidationError("--unproved and --strict exclude each other");
  if (table.all_observers && table.emit != "wrapper")
    throw CLI::ValidationError("--all-observers needs --emit wrapper");
  if ((bench || table.emit == "object") && common.guarantee != verify::Guarantee::transactional)
    throw CLI::ValidationError("--emit " + table.emit + " needs a table that is proved transactional");
}

int synth_main(int argc, char** argv) {
  CLI::App app("Finds the most concurrent sound conflict table for a model, and exports it.", "proust-synth");
  app.footer(examples);
  CommonOptions common;
  TableOptions table;
  bool list = false;
  add_common_options(app, common);
  add_table_options(app, table);
  app.add_flag("--list", list, "List the bundled models");
  bool conditions = false;
  CLI::Option* conditions_flag =
      app.add_flag("--conditions", conditions,
                   "Make no table; print when each pair of methods commutes (--timeout is for each pair)");
  for (const char* option :
       {"--emit", "--modes", "--workload", "--name", "--keep-table", "--guarantee", "--report", "--wrapper",
        "--object", "--depfile", "--unproved", "--all-observers"})
    conditions_flag->excludes(option);
  std::vector<std::string> pairs;
  app.add_option("--pair", pairs, "Only this pair of methods, such as put,get; may be repeated")
      ->allow_extra_args(false)
      ->needs(conditions_flag);
  return run_program(app, common, argc, argv, [&] {
    if (list) {
      write_output(list_models());
      return Exit::success;
    }
    if (common.model.empty()) throw CLI::RequiredError("MODEL");
    if (conditions) return run_conditions_command(common, pairs, table.output);
    expect_options_to_fit(common, table);
    if (table.emit == "object" || table.emit == "test") common.cpp_class.object_name = table.name;
    table.keep_table = table.keep_table || table.unproved;
    if (table.emit == "wrapper" || table.emit == "test" || table.unproved) {
      if (!common.json && common.report.empty()) return run_scaffold_command(common, table);
      throw CLI::ValidationError((table.unproved ? "--unproved" : "--emit " + table.emit) +
                                 " makes no table for --json or --report to describe");
    }
    if (!common.report.empty() && !table.output.empty() &&
        std::filesystem::weakly_canonical(std::filesystem::absolute(common.report)) ==
            std::filesystem::weakly_canonical(std::filesystem::absolute(table.output))) {
      throw CLI::ValidationError("--report and -o name the same file");
    }
    if (common.json && app.count("--emit") == 0) table.emit = "json";
    if (common.json && table.emit != "json" && table.output.empty()) {
      throw CLI::ValidationError("--json and --emit " + table.emit +
                                 " cannot share standard output; add -o FILE");
    }
    return run_table_command(common, table);
  });
}

}  // namespace
}  // namespace proust::cli

int main(int argc, char** argv) try {
  proust::smt::serve_if_z3_worker(argc, argv);
  return proust::cli::synth_main(argc, argv);
} catch (...) {  // Only a want of memory can fail outside `run_program`.
  return static_cast<int>(proust::cli::Exit::undecided);
}
