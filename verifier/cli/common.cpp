#include "verifier/cli/common.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>

#include "verifier/base/error.hpp"
#include "verifier/base/output.hpp"
#include "verifier/base/text.hpp"
#include "verifier/model/load.hpp"
#include "verifier/report/json.hpp"
#include "verifier/smt/solver/decider.hpp"

namespace proust::cli {
namespace {

int report_failure(const CommonOptions& options, Exit status, const std::string& message) {
  log_line(message);
  if (options.json) std::cout << failure_json(status, message);
  return static_cast<int>(status);
}

void check_report_path(const CommonOptions& options) {
  if (options.report.empty()) return;
  std::error_code missing;
  if (options.report == "-" || std::filesystem::equivalent(options.report, options.model, missing))
    throw CLI::ValidationError("--report needs a file of its own, not " + options.report);
  expect_writable(options.report);
}

// The files of cli/help/, which have the details that would drown --help.
void add_help_topics(CLI::App& app) {
  const std::map<std::string, std::string_view> topics{
#include "help_topics.inc"
  };
  const auto show = [topics](const std::string& name) {
    write_output(topics.at(name));
    throw CLI::Success();
  };
  app.add_option_function<std::string>("--help-on", show, "Print the details of one topic and exit")
      ->check(CLI::IsMember(topics));
}

}  // namespace

std::string failure_json(Exit status, const std::string& message) {
  return verify::json_text(
      {{"verdict", status == Exit::bad_input ? "error" : "undecided"}, {"error", message}});
}

void add_common_options(CLI::App& app, CommonOptions& options) {
  using smt::Backend;
  app.set_version_flag("--version", app.get_name() + " " PROUST_VERSION);
  add_help_topics(app);
  app.add_option(
      "MODEL", options.model,
      "A model file, a C++ file with a class, - for standard input, or the name of a bundled model");
  app.add_option("--class", options.cpp_class.class_name, "The class to take, if the C++ file has several")
      ->type_name("NAME");
  app.add_option("-I", options.cpp_class.include_folders, "A folder with headers that the C++ file includes")
      ->type_name("DIR")
      ->allow_extra_args(false);
  app.add_option("-D", options.cpp_class.definitions, "A macro for the C++ file")
      ->type_name("NAME[=VALUE]")
      ->allow_extra_args(false);
  app.add_option_function<std::int64_t>(
         "--M", [&options](const std::int64_t& count) { options.locations = count; },
         "The number of locations (default: the model's)")
      ->check(CLI::Range(std::int64_t{1}, verify::max_locations));
  app.add_option_function<std::string>(
         "--guarantee",
         [&options](const std::string& name) {
           options.guarantee =
               name == "pairwise" ? verify::Guarantee::pairwise : verify::Guarantee::transactional;
         },
         "The guarantee to meet (default: transactional)")
      ->check(CLI::IsMember({"transactional", "pairwise"}));
  app.add_option_function<std::string>(
         "--solver",
         [&options](const std::string& name) {
           options.backends = {name == "cvc5" ? Backend::Cvc5 : Backend::Z3};
           if (name == "both") options.backends.push_back(Backend::Cvc5);
           if (name == "auto") options.backends.push_back(Backend::StandbyCvc5);
         },
         "auto asks z3, then cvc5 if it is installed; both cross-checks every answer (default: auto)")
      ->check(CLI::IsMember({"auto", "z3", "cvc5", "both"}));
  app.add_flag("--strict", options.strict, "Exit with 3 if the proof rests on any assumption");
  const auto positive = [](const std::string& text) {
    return std::strtod(text.c_str(), nullptr) > 0 ? "" : "expected a number of seconds above 0, not " + text;
  };
  app.add_option("--timeout", options.timeout_seconds, "A hard limit in seconds for the whole run")
      ->check(CLI::Validator(positive, "SECONDS"))
      ->capture_default_str();
  app.add_flag("--json", options.json, "Print the result as JSON");
  app.add_option("--report", options.report, "Also write the result as one self-contained web page")
      ->type_name("FILE.html");
  app.add_flag("-v,--verbose", options.verbosity, "Tell what is going on, on standard error");
}

classes::Import open_input(const CommonOptions& options, const std::string& output) {
  const classes::Request& request = options.cpp_class;
  if (!classes::is_cpp_file(options.model)) {
    if (request.class_name.empty() && request.include_folders.empty() && request.definitions.empty())
      return {verify::open_model(options.model)};
    throw CLI::ValidationError("--class, -I and -D need a C++ file, such as bank.hpp");
  }
  classes::Import input = classes::import_class(options.model, request,
                                                Deadline::after(Deadline::Seconds(options.timeout_seconds)));
  for (const std::string& file : input.translation->files) {
    for (const std::string& written : {output, options.report}) {
      if (std::error_code missing; std::filesystem::equivalent(file, written, missing))
        throw InputError(
            fmt::format("{}: error: this is the class's own source; write to another file", written));
    }
  }
  return input;
}

int run_program(CLI::App& app, const CommonOptions& options, int argc, const char* const* argv,
                const std::function<Exit()>& body) {
  try {
    app.parse(argc, argv);
    check_report_path(options);
    return static_cast<int>(body());
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    CommonOptions asked = options;  // A bad value stops the parser before it has stored the other options.
    asked.json = app.count("--json") > 0;
    return report_failure(asked, Exit::bad_input,
                          fmt::format("error: {}\nSee {} --help.", error.what(), app.get_name()));
  } catch (const InputError& error) {
    return report_failure(options, Exit::bad_input, error.what());
  } catch (const smt::SolverDisagreement& error) {
    return report_failure(
        options, Exit::undecided,
        fmt::format("error: THE SOLVERS DISAGREE: {}. Trust no result of this run.", error.what()));
  } catch (const std::bad_alloc&) {
    return report_failure(options, Exit::undecided, "error: out of memory");
  } catch (const std::exception& error) {
    return report_failure(options, Exit::undecided, fmt::format("error: {}", error.what()));
  }
}

void log_line(const std::string& text) { std::cerr << printable(text) + '\n'; }

}  // namespace proust::cli
