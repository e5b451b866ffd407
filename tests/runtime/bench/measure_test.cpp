#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "bench/caches/caches.hpp"
#include "bench/commands/commands.hpp"
#include "bench/simulate/simulation.hpp"
#include "testing/subjects/catalog.hpp"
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

const Implementation& simulated(Structure structure, const std::string& name) {
  static const Implementations all = simulated_objects();
  return *std::ranges::find_if(
      all, [&](const Implementation& each) { return each.structure == structure && each.name == name; });
}

double parallelism(const Implementation& object, const Workload& workload) {
  Workload alone = workload;
  alone.threads = 1;
  return simulate_threads(object, alone).ticks / simulate_threads(object, workload).ticks;
}

// Returns the ticks that it took.
std::uint64_t touch(Caches::Core& core, const void* address, Access access) {
  const Caches::Running running(&core);
  const std::uint64_t before = core.clock;
  Caches::report(address, 1, access, nullptr);
  return core.clock - before;
}

std::string contents_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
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
  report.results.push_back({"proust", {.threads = 2}, false, {{1, 2, 6}, {30, 0, {3, 3}}}});
  report.results.push_back({"mutex", {.threads = 8}, true, {{4}, {}}});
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
  CHECK_THAT(html_page(html_section(report)), ContainsSubstring("&lt;x&gt;") &&
                                                  ContainsSubstring(">oversubscribed<") &&
                                                  !ContainsSubstring("nan"));
}

TEST_CASE("a report that cannot be finished leaves the old file alone") {
  const std::filesystem::path folder = "unfinished_report";
  std::filesystem::remove_all(folder);
  std::filesystem::create_directory(folder);
  std::ofstream(folder / "map.html") << "old";
  const ReportFile file(folder / "map.html");
  const std::string report(2000, 'x');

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

TEST_CASE("the report to share has every part and no path, and a failure leaves the old one") {
  const std::filesystem::path file = std::filesystem::absolute("private_name.html");
  const ReportOptions options{file, 0, {1, 2}, 200, {0, 1}};
  const int status = write_report(options, {testing::bundled_variants().front()}, bundled_implementations());
  CHECK((status == 0 || status == 3));
  const std::string page = contents_of(file);
  for (const char* part : {"machine", "validate", "map", "ordered", "pqueue", "counter", "queue", "orders"})
    CHECK_THAT(page, ContainsSubstring(std::string("<h2><code>") + part));
  CHECK_THAT(page, ContainsSubstring(" CPUs") && ContainsSubstring("conditions held") &&
                       !ContainsSubstring("private_name") && !ContainsSubstring(file.parent_path()));

  const Implementations broken{implementation<LosesUpdates>(Structure::map, "broken", "")};
  CHECK_THROWS_WITH(write_report(options, {testing::bundled_variants().front()}, broken),
                    StartsWith("broken holds"));
  CHECK(contents_of(file) == page);
}

TEST_CASE("a line moves for a writer and for the first reader after it, and goes to one writer at a time") {
  alignas(64) const std::array<char, 128> bytes{};
  Caches caches;
  std::array<Caches::Core, 3> cores{{{&caches, 0}, {&caches, 1}, {&caches, 1023}}};
  caches.begin_transaction();
  for (Caches::Core& core : cores) CHECK(touch(core, bytes.data(), Access::read) == 1);
  CHECK(touch(cores[0], &bytes[64], Access::atomic_write) == 1);
  CHECK(caches.traffic().transfers == 0);

  CHECK(touch(cores[0], &bytes[63], Access::atomic_write) == 1 + Caches::transfer_ticks);
  touch(cores[1], bytes.data(), Access::atomic_write);
  const std::uint64_t second_arrival = cores[0].clock + Caches::transfer_ticks;
  CHECK(cores[1].clock == second_arrival);
  CHECK(touch(cores[1], bytes.data(), Access::atomic_write) == 1);
  caches.begin_transaction();
  touch(cores[2], bytes.data(), Access::read);
  CHECK(cores[2].clock == second_arrival + Caches::transfer_ticks);
  CHECK(touch(cores[2], bytes.data(), Access::read) == 1);
  CHECK(touch(cores[2], bytes.data(), Access::write) == 1);
  CHECK(caches.traffic().transfers == 4);
  CHECK(caches.traffic().busiest == 2);
}

TEST_CASE("in simulation, more locations give more parallelism and a single lock gives none") {
  const Workload workload{.operations = 3200, .threads = 16, .ops_per_txn = 4};
  const Implementation& fine = simulated("synthesized", 1024);
  const Implementation& coarse = simulated("synthesized", 16);
  CHECK(parallelism(fine, workload) > 2 * parallelism(coarse, workload));
  CHECK(simulate_threads(fine, workload).abort_rate < simulate_threads(coarse, workload).abort_rate);
  CHECK(parallelism(simulated("single-lock", 1), workload) < 1);
}

TEST_CASE("in simulation, readers of a map move no line, and under a mutex they gain nothing") {
  const Workload readers{.operations = 3200, .threads = 16, .updates = 0};
  CHECK(simulate_threads(simulated(Structure::map, "proust"), readers).transfers < 320);
  CHECK(parallelism(simulated(Structure::map, "proust"), readers) > 12);
  CHECK(simulate_threads(simulated(Structure::map, "mutex"), readers).transfers > 320);
  CHECK(parallelism(simulated(Structure::map, "mutex"), readers) < 1);
}

TEST_CASE("in simulation, a counter's updates seldom abort and a Ref's often do") {
  const Workload workload{.structure = Structure::counter,
                          .operations = 6400,
                          .threads = 16,
                          .ops_per_txn = 4,
                          .keys = 16384,
                          .updates = 1};
  CHECK(simulate_threads(simulated(Structure::counter, "proust"), workload).abort_rate < 0.25);
  CHECK(simulate_threads(simulated(Structure::counter, "stm"), workload).abort_rate > 0.25);
}

TEST_CASE("measured false conflicts fall in proportion to the stripes") {
  const double coarse = measure_false_conflicts(simulated("synthesized", 16), 40'000);
  CHECK(measure_false_conflicts(simulated("synthesized", 64), 40'000) ==
        Approx(coarse * 15 / 63).epsilon(0.25));
  CHECK(coarse > 0.01);
}

}  // namespace proust::bench
