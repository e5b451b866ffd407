#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

#include "bench/report/report.hpp"

namespace proust::bench {
namespace {

using Json = nlohmann::ordered_json;

// The columns of the CSV, and the flat members of a JSON result.
Json fields_of(const Result& result) {
  const Workload& workload = result.workload;
  const Summary ms = summarize(result.timing.runs_ms);
  const bool counted = result.timing.counts.commits > 0;
  const auto per_run = [&](std::uint64_t total) {
    return counted ? Json(static_cast<double>(total) / static_cast<double>(result.timing.runs_ms.size()))
                   : Json();
  };
  return {{"workload", to_string(workload.structure)},
          {"impl", result.impl},
          {"threads", workload.threads},
          {"oversubscribed", result.oversubscribed},
          {"ops_per_txn", workload.ops_per_txn},
          {"updates", workload.updates},
          {"shrinks", workload.shrinks},
          {"sizes", workload.sizes},
          {"keys", workload.keys},
          {"skew", workload.skew},
          {"ops", workload.operations},
          {"median_ms", ms.median},
          {"mean_ms", ms.mean},
          {"stddev_ms", ms.deviation},
          {"commits", per_run(result.timing.counts.commits)},
          {"aborts", per_run(result.timing.counts.aborts())},
          {"aborts_stale", per_run(result.timing.counts.aborts(AbortCause::stale))},
          {"aborts_locked", per_run(result.timing.counts.aborts(AbortCause::locked))},
          {"escalations", per_run(result.timing.counts.escalations)},
          {"saved_aborts", per_run(result.timing.counts.saved_aborts)},
          {"work_us", workload.work},
          {"pipeline", workload.pipeline},
          {"scans", workload.scans}};
}

}  // namespace

std::string with_decimals(double number, int decimals) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(decimals) << number;
  return text.str();
}

std::string percentage(std::optional<double> share, int decimals) {
  return share ? with_decimals(100 * *share, decimals) + '%' : "-";
}

std::string describe(const Machine& machine) {
  std::string text = machine.processor + ", " + std::to_string(machine.cpus) + " CPUs";
  if (machine.cores < machine.cpus) text += " on " + std::to_string(machine.cores) + " cores";
  text += machine.sockets > 1 ? " in " + std::to_string(machine.sockets) + " sockets, " : ", ";
  if (machine.line_transfer_ns)
    text += with_decimals(*machine.line_transfer_ns, 0) + " ns a cache-line transfer, ";
  return text + machine.system + ", " + machine.compiler;
}

std::string describe_setting(const Report& report) {
  const Workload& workload = report.results.front().workload;
  std::ostringstream text;
  text << to_string(workload.structure) << ": " << workload.operations << " operations";
  if (workload.structure == Structure::queue) {
    text << " with room for " << workload.keys;
  } else if (workload.structure != Structure::counter) {
    text << " on " << workload.keys << " keys";
  }
  if (workload.scans > 0) text << ", " << 100 * workload.scans << "% scans of " << scan_length << " entries";
  if (workload.skew > 0) text << ", Zipf " << workload.skew;
  if (workload.sizes > 0) text << ", " << 100 * workload.sizes << "% size";
  if (workload.pipeline) text << ", as a pipeline";
  if (workload.work > 0) text << ", " << workload.work << " microseconds of work in each transaction";
  text << "; " << report.method.runs << " runs after " << report.method.warmups << " to warm up";
  return text.str();
}

void write_text_heading(std::ostream& out, const Report& report) {
  out << describe_setting(report) << '\n'
      << describe(report.machine) << "\n\n"
      << "impl                       threads  ops/txn  updates  median ms    mean ms  deviation   aborts\n";
}

void write_text_row(std::ostream& out, const Result& result) {
  const Summary ms = summarize(result.timing.runs_ms);
  out << std::left << std::setw(26) << result.impl << std::right << std::setw(8) << result.workload.threads
      << std::setw(9) << result.workload.ops_per_txn << std::setw(9) << result.workload.updates;
  for (const double figure : {ms.median, ms.mean, ms.deviation})
    out << std::setw(11) << with_decimals(figure, 1);
  out << std::setw(9) << percentage(abort_rate(result.timing.counts), 2)
      << (result.oversubscribed ? "  oversubscribed" : "") << std::endl;
}

void write_csv(std::ostream& out, const Report& report) {
  const auto write_line = [&](const Json& fields, bool names) {
    const char* separator = "";
    for (const auto& [name, value] : fields.items()) {
      out << std::exchange(separator, ",");
      out << (names               ? name
              : value.is_null()   ? ""
              : value.is_string() ? value.get<std::string>()
                                  : value.dump());
    }
    out << '\n';
  };
  write_line(fields_of(report.results.front()), true);
  for (const Result& result : report.results) write_line(fields_of(result), false);
}

void write_json(std::ostream& out, const Report& report) {
  const Machine& machine = report.machine;
  Json document{{"command", report.command},
                {"machine",
                 {{"processor", machine.processor},
                  {"cpus", machine.cpus},
                  {"cores", machine.cores},
                  {"sockets", machine.sockets},
                  {"line_transfer_ns", machine.line_transfer_ns ? Json(*machine.line_transfer_ns) : Json()},
                  {"system", machine.system},
                  {"compiler", machine.compiler}}},
                {"warmups", report.method.warmups},
                {"pinned", report.method.pin}};
  for (const Result& result : report.results) {
    document["results"].push_back(fields_of(result));
    document["results"].back()["runs_ms"] = result.timing.runs_ms;
  }
  out << document.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace proust::bench
