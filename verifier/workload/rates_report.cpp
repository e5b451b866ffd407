#include "verifier/workload/rates_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "verifier/base/text.hpp"
#include "verifier/report/grid.hpp"

namespace proust::verify {

std::string percent(double share) {
  if (share == 0) return "0%";
  return fmt::format("{:.{}f}%", share * 100,
                     std::clamp(static_cast<int>(-std::floor(std::log10(share))), 1, 8));
}

std::string conflicts_text(const Model& model, const ConflictReport& report) {
  Grid lines{{"pair of calls", "share", "do not commute"}};
  lines.front().insert(lines.front().end(), report.tables.begin(), report.tables.end());
  const auto add = [&lines](const std::string& name, double weight, const Rates& rates) {
    lines.push_back({name, percent(weight), percent(rates.non_commuting)});
    for (const double rate : rates.false_conflicts) lines.back().push_back(percent(rate));
  };
  for (const ConflictReport::Row& row : report.pairs) {
    add(model.methods[row.first].name + ", " + model.methods[row.second].name, row.weight, row.rates);
  }
  add("whole workload", 1, report.overall);
  lines.push_back({"locations per call", "", ""});
  for (const double touched : report.locations_per_call)
    lines.back().push_back(fmt::format("{:.2f}", touched));

  return printable(
      "False conflicts (calls that commute, yet conflict) of each table, sampled from the workload:\n" +
      align(lines) + join(report.left_out, "", [](const std::string& name) {
        return fmt::format("Not measured: the {} table, whose footprints are too slow to list at this M.\n",
                           name);
      }));
}

nlohmann::ordered_json conflicts_json(const Model& model, const ConflictReport& report) {
  using Json = nlohmann::ordered_json;
  const auto by_table = [&report](const std::vector<double>& figures) {
    Json object = Json::object();
    for (std::size_t t = 0; t < figures.size(); ++t) object[report.tables[t]] = figures[t];
    return object;
  };
  Json pairs = Json::array();
  for (const ConflictReport::Row& row : report.pairs) {
    pairs.push_back({{"first", model.methods[row.first].name},
                     {"second", model.methods[row.second].name},
                     {"share", row.weight},
                     {"non_commuting", row.rates.non_commuting},
                     {"false_conflicts", by_table(row.rates.false_conflicts)}});
  }
  return {{"non_commuting", report.overall.non_commuting},
          {"false_conflicts", by_table(report.overall.false_conflicts)},
          {"locations_per_call", by_table(report.locations_per_call)},
          {"left_out", report.left_out},
          {"pairs", pairs}};
}

}  // namespace proust::verify
