#include <algorithm>
#include <iostream>
#include <sstream>

#include "bench/commands/commands.hpp"

namespace proust::bench {
namespace {

// Large tables follow --ops, so that a short trial is short in every part.
std::size_t tenth_of(const ReportOptions& options) {
  return std::max<std::size_t>(options.operations / 10, 100);
}

// The paper's grid for the map, a large map, and each other object at short and long transactions.
std::vector<CompareOptions> grids_of(const ReportOptions& options) {
  using enum Structure;
  std::vector<CompareOptions> grids;
  for (const Structure structure : {map, map, ordered, pqueue, counter, queue}) {
    CompareOptions& grid = grids.emplace_back(structure);
    grid.method = options.method;
    grid.threads = options.threads;
    grid.workload.operations = options.operations;
    if (grids.size() == 1) continue;
    grid.ops_per_txn = {1, 16};
    grid.updates = {0, 0.5, 1};
    if (structure == map || structure == ordered) grid.workload.keys = tenth_of(options);
    if (structure == queue) {
      std::erase_if(grid.threads, [](std::size_t threads) { return threads > 1 && threads % 2 != 0; });
      if (grid.threads.empty()) grid.threads = {1};
    }
  }
  return grids;
}

}  // namespace

// The page has none of the command line, which may hold a path.
int write_report(const ReportOptions& given, const testing::Variants& variants,
                 const Implementations& available) {
  const ReportFile file(given.file);
  ReportOptions options = given;
  if (options.threads.empty()) options.threads = doubling(1, usable_cpus());
  std::string page = html_section("machine", describe(describe_machine()));
  std::ostringstream text;
  const auto add_text = [&](const std::string& command) {
    std::cout << text.str() << std::endl;
    page += html_section(command, text.str());
    text.str("");
  };

  std::cout << "validating for " << options.seconds << " s" << std::endl;
  const std::size_t checkers = std::clamp<std::size_t>(std::ranges::max(options.threads), 4, 8);
  const int status = validate({options.seconds, checkers}, variants, text);
  add_text("validate --threads " + std::to_string(checkers));
  if (status != 1) {  // The time of an object that fails would mean nothing.
    for (const CompareOptions& grid : grids_of(options)) {
      page += html_section(compare(grid, available, std::string(to_string(grid.workload.structure))));
      std::cout << std::endl;
    }
    OrdersOptions application{{}, options.method, {}, options.threads, tenth_of(options)};
    application.scale.items = static_cast<orders::ItemId>(std::min<std::size_t>(tenth_of(options), 100'000));
    application.scale.customers = application.scale.items * 3 / 100;
    trade(application, "orders", text);
    add_text("orders");
  }
  file.save(html_page(page));
  std::cout << "wrote " << given.file << '\n';
  return status;
}

}  // namespace proust::bench
