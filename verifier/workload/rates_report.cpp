#include "verifier/workload/rates_report.hpp"

#include <fmt/format.h>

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

std::vector<std::string> basis_notes(const Basis& basis) {
  std::vector<std::string> notes{fmt::format(
      "The sample is {} of calls in {}, and {} of them were run. The first table's true rates are within "
      "their margins about 19 times in 20.",
      count_of(basis.pairs, "pair"), count_of(basis.states, "state"), basis.pairs_run)};
  if (!basis.guarded_ranges.empty()) {
    notes.push_back(fmt::format("Drawn where the guards allow: {}.",
                                join(basis.guarded_ranges, ", ", [](const Choice& choice) {
                                  return choice.name + " from " + choice.value;
                                })));
  }
  if (!basis.constants.empty()) {
    notes.push_back(fmt::format("Priced at {}. A workload's \"state\" can ask for other values.",
                                join(basis.constants, ", ", [](const Choice& choice) {
                                  return choice.name + " = " + choice.value;
                                })));
  }
  if (!basis.functions.empty()) {
    notes.push_back(fmt::format("Priced with {}.", join(basis.functions, "; ", [](const Choice& choice) {
                                  return choice.name + " as " + choice.value;
                                })));
  }
  if (basis.approximate_start)
    notes.emplace_back("The runs start from a finite state that need not meet every quantified condition.");
  if (basis.cut_short_at) {
    notes.push_back(fmt::format("The model is slow to run, so the runs stop after {}.",
                                count_of(*basis.cut_short_at, "call")));
  }
  for (const std::string& sentence : basis.unreached) notes.push_back("Mind that " + sentence + ".");
  return notes;
}

std::string conflicts_text(const Model& model, const ConflictReport& report) {
  Grid lines{{"pair of calls", "share", "do not commute"}};
  lines.front().insert(lines.front().end(), report.tables.begin(), report.tables.end());
  constexpr std::ptrdiff_t margin_column = 4;  // After the first table.
  if (!report.tables.empty()) lines.front().insert(lines.front().begin() + margin_column, "margin");
  const auto add = [&lines](const std::string& name, double weight, const Rates& rates) {
    lines.push_back({name, percent(weight), percent(rates.non_commuting)});
    for (const double rate : rates.false_conflicts) lines.back().push_back(percent(rate));
    if (!rates.false_conflicts.empty())
      lines.back().insert(lines.back().begin() + margin_column, percent(rates.margin));
  };
  constexpr std::size_t most_listed_in_full = 100;
  std::size_t unlisted = 0;
  for (const ConflictReport::Row& row : report.pairs) {
    const bool quiet =
        row.rates.non_commuting == 0 && (report.tables.empty() || row.rates.false_conflicts.front() == 0);
    if (quiet && report.pairs.size() > most_listed_in_full) {
      ++unlisted;
      continue;
    }
    add(model.methods[row.first].name + ", " + model.methods[row.second].name, row.weight, row.rates);
  }
  add("whole workload", 1, report.overall);
  lines.push_back({"locations per call", "", ""});
  for (const double touched : report.locations_per_call)
    lines.back().push_back(fmt::format("{:.2f}", touched));
  if (!report.tables.empty()) lines.back().insert(lines.back().begin() + margin_column, "");

  std::vector<std::string> notes = basis_notes(report.basis);
  if (unlisted > 0)
    notes.insert(notes.begin(),
                 fmt::format("Not listed: {} that never conflict.", count_of(unlisted, "pair")));
  return printable(
      "False conflicts (calls that commute, yet conflict) of each table, sampled from the workload:\n" +
      align(lines) +
      join(report.left_out, "",
           [](const std::string& name) {
             return fmt::format(
                 "Not measured: the {} table, whose footprints are too slow to list at this M.\n", name);
           }) +
      join(notes, "", [](const std::string& note) { return note + "\n"; }));
}

nlohmann::ordered_json conflicts_json(const Model& model, const ConflictReport& report) {
  using Json = nlohmann::ordered_json;
  const auto by_table = [&report](const std::vector<double>& figures) {
    Json object = Json::object();
    for (std::size_t t = 0; t < figures.size(); ++t) object[report.tables[t]] = figures[t];
    return object;
  };
  const auto by_name = [](const std::vector<Choice>& choices) {
    Json object = Json::object();
    for (const Choice& choice : choices) object[choice.name] = choice.value;
    return object;
  };
  const Basis& basis = report.basis;
  Json pairs = Json::array();
  for (const ConflictReport::Row& row : report.pairs) {
    pairs.push_back({{"first", model.methods[row.first].name},
                     {"second", model.methods[row.second].name},
                     {"share", row.weight},
                     {"non_commuting", row.rates.non_commuting},
                     {"false_conflicts", by_table(row.rates.false_conflicts)},
                     {"margin", row.rates.margin}});
  }
  return {{"non_commuting", report.overall.non_commuting},
          {"false_conflicts", by_table(report.overall.false_conflicts)},
          {"margin", report.overall.margin},
          {"sample", {{"states", basis.states}, {"pairs", basis.pairs}, {"pairs_run", basis.pairs_run}}},
          {"locations_per_call", by_table(report.locations_per_call)},
          {"left_out", report.left_out},
          {"priced_with",
           {{"constants", by_name(basis.constants)},
            {"functions", by_name(basis.functions)},
            {"ranges", by_name(basis.guarded_ranges)},
            {"approximate_start", basis.approximate_start},
            {"runs_cut_short_at", basis.cut_short_at ? Json(*basis.cut_short_at) : Json()}}},
          {"pairs", std::move(pairs)}};
}

}  // namespace proust::verify
