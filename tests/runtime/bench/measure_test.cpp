#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "bench/contenders/registry.hpp"
#include "bench/report/file.hpp"
#include "bench/simulate/simulation.hpp"
#include "tests/support/catch.hpp"

namespace proust::bench {
namespace {

Implementations implementations_of(Structure structure) {
  Implementations all = bundled_implementations();
  std::erase_if(all, [&](const Implementation& each) { return each.structure != structure; });
  return all;
}

struct LosesUpdates {
  explicit LosesUpdates(const Workload& /*workload*/) {}
  static Outcome transact(Operations /*operations*/) { return {1, 0}; }
  static int elements() { return 0; }
};

const Implementation& simulated(const std::string& name, std::size_t locations) {
  static const std::vector<SimulatedTable> tables = simulated_tables();
  return std::find_if(tables.begin(), tables.end(),
                      [&](const SimulatedTable& table) {
                        return table.map.name == name && table.locations == locations;
                      })
      ->map;
}

}  // namespace

TEST_CASE("a workload has the requested mix and skew") {
  const auto streams = draw_operations(
      {.operations = 100'001, .threads = 2, .keys = 4, .updates = 0.4, .sizes = 0.1, .skew = 1});
  REQUIRE(streams.size() == 2);
  CHECK(streams[0].size() + streams[1].size() == 100'001);
  const auto share = [&](auto matches) {
    return Approx(static_cast<double>(std::count_if(streams[0].begin(), streams[0].end(), matches)) / 50'000)
        .margin(0.01);
  };
  CHECK(share([](Operation each) { return each.action == Action::grow; }) == 0.2);
  CHECK(share([](Operation each) { return each.action == Action::shrink; }) == 0.2);
  CHECK(share([](Operation each) { return each.action == Action::size; }) == 0.1);
  CHECK(share([](Operation each) { return each.key == 0; }) == 12.0 / 25);
  CHECK(share([](Operation each) { return each.key == 3; }) == 3.0 / 25);
}

TEST_CASE("in a pipeline one thread inserts rising keys, and the other removes") {
  const auto streams = draw_operations({.operations = 8, .threads = 2, .ops_per_txn = 2, .pipeline = true});
  for (std::size_t i = 0; i < 4; ++i) {
    CHECK((streams.at(0).at(i).action == Action::grow && streams.at(1).at(i).action == Action::shrink));
    CHECK(streams[0][i].key > (i == 0 ? 1023 : streams[0][i - 1].key));
  }
}

TEST_CASE("samples are summarized by mean, sample deviation and median") {
  const Summary summary = summarize({7, 1, 2, 2});
  CHECK(summary.mean == 3);
  CHECK(summary.deviation == Approx(std::sqrt(22.0 / 3)));
  CHECK(summary.median == 2);
}

TEST_CASE("all implementations do the same work, and none loses an update under contention") {
  const Structure structure = GENERATE(from_range(structures));
  Workload workload{.structure = structure, .operations = 6000, .ops_per_txn = 7, .keys = 3000};
  workload.pipeline = structure == Structure::queue;
  (structure == Structure::ordered ? workload.scans : workload.sizes) = 0.05;
  const Implementations all = implementations_of(structure);
  const auto operations = draw_operations(workload).front();
  const Outcome expected = all.front().make(workload)->run(operations, workload.ops_per_txn);
  for (const Implementation& each : all) {
    INFO(each.name);
    const Outcome outcome = each.make(workload)->run(operations, workload.ops_per_txn);
    CHECK(outcome.growth == expected.growth);
    CHECK(outcome.checksum == expected.checksum);
  }
  workload.threads = 4;
  workload.keys = 16;
  CHECK(measure(all, workload, {0, 1}).size() == all.size());
}

TEST_CASE("an implementation that loses updates gets no figure") {
  const Implementations broken{implementation<LosesUpdates>(Structure::map, "broken", "")};
  CHECK_THROWS_WITH(measure(broken, {.operations = 10}, {}), StartsWith("broken holds 0 elements"));
}

TEST_CASE("every format carries the figures, and labels oversubscription") {
  Report report{"proust-bench map <x>", {"cpu", "system", "compiler", 2, std::nullopt}, {}, {}};
  report.results.push_back({"proust", {.threads = 2}, false, {1, 2, 6}, {30, 0, {3, 3}}});
  report.results.push_back({"mutex", {.threads = 8}, true, {4}, {}});
  const auto text_of = [&](auto write) {
    std::ostringstream out;
    write(out, report);
    return out.str();
  };
  const auto results = nlohmann::json::parse(text_of(write_json)).at("results");
  CHECK(results[0].at("median_ms") == 2);
  CHECK(results[0].at("aborts") == 2);
  CHECK((results[1].at("impl") == "mutex" && results[1].at("threads") == 8 &&
         results[1].at("aborts").is_null()));
  CHECK_THAT(text_of(write_csv),
             StartsWith("workload,impl,threads,oversubscribed,") && ContainsSubstring("\nmap,mutex,8,true,"));
  CHECK_THAT(text_of(write_html), ContainsSubstring("&lt;x&gt;") && ContainsSubstring(">oversubscribed<") &&
                                      !ContainsSubstring("nan"));
}

TEST_CASE("a report that cannot be finished leaves the old file alone") {
  const std::filesystem::path folder = "unfinished_report";
  std::filesystem::remove_all(folder);
  std::filesystem::create_directory(folder);
  std::ofstream(folder / "map.html") << "old";
  const ReportFile file(folder / "map.html");
  const Report report{"", {}, {}, {{"proust", {}, false, {1}, {}}}};

  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tiny{100, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tiny);
  bool refused = false;
  try {
    file.save(report);
  } catch (const std::runtime_error&) {
    refused = true;
  }
  setrlimit(RLIMIT_FSIZE, &usual);
  CHECK(refused);
  CHECK(std::filesystem::file_size(folder / "map.html") == 3);
  CHECK(std::distance(std::filesystem::directory_iterator(folder), {}) == 1);

  file.save(report);
  CHECK(std::filesystem::file_size(folder / "map.html") > 1000);
}

TEST_CASE("in simulation, more locations give more parallelism and a single lock gives none") {
  const Workload workload{.operations = 1600, .threads = 16, .ops_per_txn = 4};
  const Simulation fine = simulate_threads(simulated("synthesized", 1024), workload);
  const Simulation coarse = simulate_threads(simulated("synthesized", 16), workload);
  const Simulation serial = simulate_threads(simulated("single-lock", 1), workload);
  CHECK(fine.parallelism > 2 * coarse.parallelism);
  CHECK(fine.abort_rate < coarse.abort_rate);
  CHECK(serial.parallelism < 1.5);
}

TEST_CASE("in simulation, a counter's updates seldom abort and a Ref's often do") {
  const Workload workload{.structure = Structure::counter,
                          .operations = 6400,
                          .threads = 16,
                          .ops_per_txn = 4,
                          .keys = 16384,
                          .updates = 1};
  for (const Implementation& each : simulated_objects()) {
    if (each.structure != Structure::counter) continue;
    CHECK((simulate_threads(each, workload).abort_rate < 0.25) == (each.name == "proust"));
  }
}

TEST_CASE("measured false conflicts fall in proportion to the stripes") {
  const double coarse = measure_false_conflicts(simulated("synthesized", 16), 40'000);
  CHECK(measure_false_conflicts(simulated("synthesized", 64), 40'000) ==
        Approx(coarse * 15 / 63).epsilon(0.25));
  CHECK(coarse > 0.01);
}

}  // namespace proust::bench
