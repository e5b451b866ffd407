#include <algorithm>
#include <iostream>
#include <optional>
#include <stdexcept>

#include "bench/commands/commands.hpp"

namespace proust::bench {
namespace {

Implementations rivals_in(const CompareOptions& options, Implementations available) {
  std::erase_if(available,
                [&](const Implementation& each) { return each.structure != options.workload.structure; });
  if (options.impls.empty())
    std::erase_if(available, [](const Implementation& each) { return each.name.starts_with("proust-"); });
  return choose("--impl", options.impls, available);
}

// Its calls wait, so each push needs a pop on another thread, and one side must always be able to go on.
void check_queue(const CompareOptions& options) {
  if (std::ranges::any_of(options.threads,
                          [](std::size_t threads) { return threads > 1 && threads % 2 != 0; }))
    throw std::invalid_argument(
        "--threads: a queue has as many consumers as producers, so give 1 or an even number");
  if (2 * std::ranges::max(options.ops_per_txn) > options.workload.keys)
    throw std::invalid_argument("--capacity must be at least twice --ops-per-txn");
}

std::vector<Workload> cells_of(CompareOptions options) {
  const auto too_many = [&](double updates) {
    return updates + options.workload.sizes + options.workload.scans > 1 + 1e-9;
  };
  if (std::any_of(options.updates.begin(), options.updates.end(), too_many)) {
    throw std::invalid_argument(std::string("--updates and ") +
                                (options.workload.scans > 0 ? "--scans" : "--sizes") +
                                " add up to more than 1");
  }
  if (options.workload.structure == Structure::queue) check_queue(options);
  if (options.workload.pipeline) options.updates = {1};
  if (options.updates.empty()) options.updates = {0, 0.25, 0.5, 0.75, 1};
  std::erase_if(options.updates, too_many);
  if (options.threads.empty()) {
    const std::size_t odd_one = options.workload.structure == Structure::queue ? usable_cpus() % 2 : 0;
    options.threads = doubling(1, std::max<std::size_t>(32, usable_cpus() - odd_one));
  }
  std::vector<Workload> cells;
  Workload cell = options.workload;
  for (const std::size_t ops_per_txn : options.ops_per_txn) {
    for (const double updates : options.updates) {
      for (const std::size_t threads : options.threads) {
        cell.ops_per_txn = ops_per_txn;
        cell.updates = updates;
        cell.threads = threads;
        cells.push_back(cell);
      }
    }
  }
  return cells;
}

}  // namespace

CompareOptions::CompareOptions(Structure structure) : workload{.structure = structure} {
  if (structure == Structure::counter) workload.shrinks = 0;
  workload.pipeline = structure == Structure::queue;
}

std::vector<std::size_t> doubling(std::size_t first, std::size_t last) {
  std::vector<std::size_t> counts;
  for (std::size_t count = first; count < last; count *= 2) counts.push_back(count);
  counts.push_back(last);
  return counts;
}

Report compare(const CompareOptions& options, const Implementations& available, const std::string& command) {
  const Implementations chosen = rivals_in(options, available);
  const std::vector<Workload> cells = cells_of(options);
  std::optional<ReportFile> file;
  if (!options.report_file.empty()) file.emplace(options.report_file);

  Report report{command, describe_machine(), options.method, {}};
  std::ostream& progress = options.json || options.csv ? std::cerr : std::cout;
  for (const Workload& cell : cells) {
    for (const Result& result : measure(chosen, cell, options.method)) {
      report.results.push_back(result);
      if (report.results.size() == 1) write_text_heading(progress, report);
      write_text_row(progress, result);
    }
  }
  if (options.json) write_json(std::cout, report);
  if (options.csv) write_csv(std::cout, report);
  if (file)
    file->save(options.report_file.ends_with(".svg") ? svg_chart(report) : html_page(html_section(report)));
  return report;
}

}  // namespace proust::bench
