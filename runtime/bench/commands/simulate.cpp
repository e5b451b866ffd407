#include "bench/commands/simulate.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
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

using Json = nlohmann::ordered_json;

bool wants(const SimulateOptions& options, Structure structure) {
  return std::count(options.objects.begin(), options.objects.end(), to_string(structure)) != 0;
}

Json runs_of(const Implementation& object, Workload workload, const SimulateOptions& options) {
  Json runs;
  workload.structure = object.structure;
  for (const std::size_t threads : options.threads) {
    workload.threads = threads;
    workload.operations = threads * options.transactions * workload.ops_per_txn;
    const Simulation run = simulate_threads(object, workload);
    runs.push_back({{"threads", threads}, {"abort_rate", run.abort_rate}, {"parallelism", run.parallelism}});
  }
  return runs;
}

Json simulate_maps(const SimulateOptions& options) {
  const std::vector<SimulatedTable> tables = tables_with(options.locations);
  const std::string synthesizer = find_synthesizer(options.synthesizer);
  Json results;
  for (const auto& [locations, map] : tables) {
    Json result{{"table", map.name}, {"M", locations}};
    result["false_conflicts"] = {{"measured", measure_false_conflicts(map, options.pairs)},
                                 {"predicted", nullptr}};
    if (map.name == "synthesized" && !synthesizer.empty()) {
      result["false_conflicts"]["predicted"] = predicted_false_conflicts(synthesizer, locations);
    }
    result["runs"] = runs_of(map, options.workload, options);
    results.push_back(std::move(result));
  }
  return results;
}

// Each object runs the given mix, and one of updates alone.
Json simulate_others(const SimulateOptions& options) {
  Json results = Json::array();
  for (const Implementation& object : simulated_objects()) {
    if (!wants(options, object.structure)) continue;
    for (const double updates : std::set{options.workload.updates, 1.0}) {
      Workload workload = options.workload;
      workload.updates = updates;
      results.push_back({{"object", to_string(object.structure)},
                         {"impl", object.name},
                         {"updates", updates},
                         {"runs", runs_of(object, workload, options)}});
    }
  }
  return results;
}

std::string map_label(const std::string& table, const std::string& locations) {
  std::ostringstream label;
  label << std::left << std::setw(14) << table << std::right << std::setw(5) << locations;
  return label.str();
}

std::string other_label(const std::string& object, const std::string& impl, const std::string& updates) {
  std::ostringstream label;
  label << std::left << std::setw(8) << object << std::setw(12) << impl << std::right << std::setw(7)
        << updates;
  return label.str();
}

template <class Label>
void print_runs(const Json& rows, const std::string& heading, Label label, const SimulateOptions& options) {
  for (const bool parallelism : {true, false}) {
    std::cout << '\n'
              << (parallelism ? "usable parallelism" : "aborts per attempt") << ", by number of threads\n"
              << heading;
    for (const std::size_t threads : options.threads) std::cout << std::setw(8) << threads;
    for (const Json& row : rows) {
      std::cout << '\n' << label(row);
      for (const Json& run : row["runs"]) {
        std::cout << std::setw(8)
                  << (parallelism ? with_decimals(run["parallelism"], 1) : percentage(run["abort_rate"], 1));
      }
    }
    std::cout << '\n';
  }
}

void print_maps(const Json& tables, const SimulateOptions& options) {
  const auto label = [](const Json& table) { return map_label(table["table"], table["M"].dump()); };
  print_runs(tables, map_label("table", "M"), label, options);
  std::cout << "\nfalse conflicts among " << options.pairs
            << " pairs of calls from proust-synth's default workload\n"
            << map_label("table", "M") << "   measured  predicted";
  for (const Json& table : tables) {
    std::cout << '\n' << label(table);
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
  const Json maps = wants(options, Structure::map) ? simulate_maps(options) : Json::array();
  const Json others = simulate_others(options);
  if (options.json) {
    std::cout << Json{{"simulated", true}, {"results", maps}, {"objects", others}}.dump(2) << '\n';
    return;
  }
  std::cout << "SIMULATED: logical threads in lockstep, with no cost for caches; "
            << options.workload.ops_per_txn << " operations per transaction on " << options.workload.keys
            << " keys\n";
  if (!maps.empty()) print_maps(maps, options);
  const auto label = [](const Json& row) {
    return other_label(row["object"], row["impl"], row["updates"].dump());
  };
  if (!others.empty()) print_runs(others, other_label("object", "impl", "updates"), label, options);
}

}  // namespace proust::bench
