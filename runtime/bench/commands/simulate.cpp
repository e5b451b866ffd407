#include "bench/commands/simulate.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "bench/report/report.hpp"
#include "bench/simulate/simulation.hpp"

namespace proust::bench {
namespace {

std::string output_of(const std::string& program, const std::string& arguments) {
  std::string command = "'";
  for (const char c : program) command += c == '\'' ? std::string("'\\''") : std::string(1, c);
  std::FILE* pipe = popen((command + "' " + arguments).c_str(), "r");
  if (pipe == nullptr) throw std::runtime_error("cannot start " + program);
  std::string output;
  std::array<char, 4096> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), pipe))
    output.append(buffer.data(), count);
  if (pclose(pipe) != 0) throw std::runtime_error(program + ' ' + arguments + " failed");
  return output;
}

std::string find_synthesizer(const std::string& given) {
  if (!given.empty() && !std::filesystem::is_regular_file(given))
    throw std::invalid_argument("--synth: there is no file " + given);
  if (!given.empty()) return std::filesystem::absolute(given);
  std::error_code ignored;
  const auto sibling =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("proust-synth");
  if (sibling.is_absolute() && std::filesystem::exists(sibling)) return sibling;
  std::cerr << "proust-bench: no proust-synth beside this program, so no predictions; see --synth\n";
  return "";
}

double predicted_false_conflicts(const std::string& synthesizer, std::size_t locations) {
  const std::string output =
      output_of(synthesizer, "--quiet --emit json map --M " + std::to_string(locations));
  return nlohmann::json::parse(output).at("conflicts").at("false_conflicts").at("synthesized");
}

std::vector<SimulatedTable> tables_with(const std::vector<std::size_t>& wanted) {
  std::vector<SimulatedTable> tables = simulated_tables();
  for (const std::size_t locations : wanted) {
    if (std::none_of(tables.begin(), tables.end(),
                     [&](const auto& table) { return table.locations == locations; })) {
      throw std::invalid_argument("--M: there is no table with " + std::to_string(locations) +
                                  " locations; choose among 16, 64, 256, 1024 and 4096");
    }
  }
  std::erase_if(tables, [&](const SimulatedTable& table) {
    return !wanted.empty() && table.locations > 1 &&
           std::count(wanted.begin(), wanted.end(), table.locations) == 0;
  });
  return tables;
}

std::string percentage(const nlohmann::ordered_json& share, int decimals) {
  return share.is_null() ? "-" : with_decimals(100 * share.get<double>(), decimals) + '%';
}

void print_simulations(const nlohmann::ordered_json& tables, const SimulateOptions& options) {
  const auto begin_row = [](const std::string& name, const std::string& locations) -> std::ostream& {
    return std::cout << '\n' << std::left << std::setw(14) << name << std::right << std::setw(5) << locations;
  };
  std::cout << "SIMULATED: logical threads in lockstep, with no cost for caches; "
            << options.workload.ops_per_txn << " operations per transaction on " << options.workload.keys
            << " keys\n";
  for (const bool parallelism : {true, false}) {
    std::cout << '\n'
              << (parallelism ? "usable parallelism" : "aborts per attempt") << ", by number of threads";
    begin_row("table", "M");
    for (const std::size_t threads : options.threads) std::cout << std::setw(8) << threads;
    for (const auto& table : tables) {
      begin_row(table["table"], table["M"].dump());
      for (const auto& run : table["runs"]) {
        std::cout << std::setw(8)
                  << (parallelism ? with_decimals(run["parallelism"], 1) : percentage(run["abort_rate"], 1));
      }
    }
    std::cout << '\n';
  }
  std::cout << "\nfalse conflicts among " << options.pairs
            << " pairs of calls from proust-synth's default workload";
  begin_row("table", "M") << "   measured  predicted";
  for (const auto& table : tables) {
    begin_row(table["table"], table["M"].dump());
    for (const char* source : {"measured", "predicted"})
      std::cout << std::setw(11) << percentage(table["false_conflicts"][source], 3);
  }
  std::cout << '\n';
}

}  // namespace

void simulate(const SimulateOptions& options) {
  if (options.workload.updates + options.workload.sizes > 1 + 1e-9) {
    throw std::invalid_argument("--updates and --sizes add up to more than 1");
  }
  const std::vector<SimulatedTable> tables = tables_with(options.locations);
  const std::string synthesizer = find_synthesizer(options.synthesizer);
  nlohmann::ordered_json results;
  for (const auto& [locations, map] : tables) {
    nlohmann::ordered_json result{{"table", map.name}, {"M", locations}};
    result["false_conflicts"] = {{"measured", measure_false_conflicts(map, options.pairs)},
                                 {"predicted", nullptr}};
    if (map.name == "synthesized" && !synthesizer.empty()) {
      result["false_conflicts"]["predicted"] = predicted_false_conflicts(synthesizer, locations);
    }
    for (const std::size_t threads : options.threads) {
      Workload workload = options.workload;
      workload.threads = threads;
      workload.operations = threads * options.transactions * workload.ops_per_txn;
      const Simulation run = simulate_threads(map, workload);
      result["runs"].push_back(
          {{"threads", threads}, {"abort_rate", run.abort_rate}, {"parallelism", run.parallelism}});
    }
    results.push_back(std::move(result));
  }
  if (!options.json) return print_simulations(results, options);
  std::cout << nlohmann::ordered_json{{"simulated", true}, {"results", results}}.dump(2) << '\n';
}

}  // namespace proust::bench
