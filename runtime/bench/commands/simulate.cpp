#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>
#include <stdexcept>

#include "bench/commands/commands.hpp"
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

using Json = nlohmann::ordered_json;

Json runs_of(const Implementation& object, Workload workload, const SimulateOptions& options) {
  Json runs;
  workload.structure = object.structure;
  for (const std::size_t threads : options.threads) {
    const auto transactions = static_cast<double>(threads * options.transactions);
    workload.operations = threads * options.transactions * workload.ops_per_txn;
    workload.threads = 1;
    const Simulation alone = simulate_threads(object, workload);
    workload.threads = threads;
    const Simulation together = simulate_threads(object, workload);
    runs.push_back({{"threads", threads},
                    {"abort_rate", together.abort_rate},
                    {"parallelism", alone.ticks / together.ticks},
                    {"ticks_per_txn", together.ticks / transactions},
                    {"transfers_per_txn", together.transfers / transactions}});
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
void add_objects(const std::string& name, const SimulateOptions& options, Json& results) {
  for (const Implementation& object : simulated_objects()) {
    if (to_string(object.structure) != name) continue;
    for (const double updates : std::set{options.workload.updates, 1.0}) {
      Workload workload = options.workload;
      workload.updates = updates;
      results.push_back({{"object", name},
                         {"impl", object.name},
                         {"updates", updates},
                         {"runs", runs_of(object, workload, options)}});
    }
  }
}

// Starts a line with the named fields of a row, or with their names if there is no row.
void print_label(const std::vector<const char*>& fields, const Json& row = nullptr) {
  std::cout << '\n' << std::left;
  for (const char* field : fields) {
    const Json value = row.is_null() ? Json(field) : row[field];
    std::cout << std::setw(13) << (value.is_string() ? value.get<std::string>() : value.dump());
  }
  std::cout << std::right;
}

void print_runs(const Json& rows, const std::vector<const char*>& label, const SimulateOptions& options) {
  if (rows.empty()) return;
  for (const auto& [field, title] : {std::pair<std::string, std::string>{"parallelism", "usable parallelism"},
                                     {"abort_rate", "aborts per attempt"},
                                     {"ticks_per_txn", "ticks per transaction"},
                                     {"transfers_per_txn", "transfers per transaction"}}) {
    std::cout << '\n' << title << ", by number of threads";
    print_label(label);
    for (const std::size_t threads : options.threads) std::cout << std::setw(8) << threads;
    for (const Json& row : rows) {
      print_label(label, row);
      for (const Json& run : row["runs"]) {
        const double figure = run[field];
        std::cout << std::setw(8)
                  << (field == "abort_rate" ? percentage(figure, 1) : with_decimals(figure, 1));
      }
    }
    std::cout << '\n';
  }
}

void print_false_conflicts(const Json& tables, const SimulateOptions& options) {
  std::cout << "\nfalse conflicts among " << options.pairs
            << " pairs of calls from proust-synth's default workload";
  print_label({"table", "M"});
  std::cout << "   measured  predicted";
  for (const Json& table : tables) {
    print_label({"table", "M"}, table);
    for (const Json& share : table["false_conflicts"])
      std::cout << std::setw(11) << (share.is_null() ? "-" : percentage(share.get<double>(), 3));
  }
  std::cout << '\n';
}

}  // namespace

void simulate(const SimulateOptions& options) {
  if (options.workload.updates + options.workload.sizes > 1 + 1e-9) {
    throw std::invalid_argument("--updates and --sizes add up to more than 1");
  }
  const auto wanted = [&](const char* name) { return std::ranges::count(options.objects, name) > 0; };
  const Json tables = wanted("map") ? simulate_maps(options) : Json::array();
  Json objects = Json::array();
  for (const char* name : {"map", "pqueue", "counter"}) {
    if (wanted(name)) add_objects(name, options, objects);
  }
  if (options.json) {
    std::cout << Json{{"simulated", true}, {"results", tables}, {"objects", objects}}.dump(2) << '\n';
    return;
  }
  std::cout << simulation_notice() << "; " << options.workload.ops_per_txn
            << " operations per transaction on " << options.workload.keys << " keys\n";
  print_runs(tables, {"table", "M"}, options);
  if (!tables.empty()) print_false_conflicts(tables, options);
  print_runs(objects, {"object", "impl", "updates"}, options);
}

}  // namespace proust::bench
