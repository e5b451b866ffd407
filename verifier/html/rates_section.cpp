#include "verifier/html/rates_section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/html/page.hpp"
#include "verifier/workload/rates_report.hpp"

namespace proust::html {
namespace {

using verify::percent;

// Each colour takes the rates up to its bound.
constexpr std::array heat_bounds{0.0, 0.01, 0.1, 0.5, 1.0};

std::string heat_of(double rate) {
  return fmt::format("heat{}",
                     std::ranges::lower_bound(heat_bounds, std::min(rate, 1.0)) - heat_bounds.begin());
}

Html rate_cell(const verify::ConflictReport& report, std::size_t a, std::size_t b) {
  const auto methods = [](const verify::ConflictReport::Row& row) {
    return std::pair(row.first, row.second);
  };
  const std::pair wanted(std::min(a, b), std::max(a, b));
  const auto pair = std::ranges::lower_bound(report.pairs, wanted, {}, methods);
  if (pair == report.pairs.end() || methods(*pair) != wanted) return styled("td", "undecided", "unused");
  const double rate = pair->rates.false_conflicts.front();
  const std::string detail = fmt::format("{} of all pairs of calls; {} of them do not commute",
                                         percent(pair->weight), percent(pair->rates.non_commuting));
  return element("td", percent(rate), {{"class", heat_of(rate)}, {"title", detail}});
}

}  // namespace

Html rates_section(const verify::Model& model, const verify::ConflictReport& report) {
  Html legend;
  for (const double bound : heat_bounds) {
    legend += styled("span", "badge " + heat_of(bound),
                     bound == 0 ? "none" : fmt::format("up to {:.0f}%", bound * 100));
  }
  Html totals;
  for (std::size_t t = 0; t < report.tables.size(); ++t) {
    const double rate = report.overall.false_conflicts[t];
    totals += element("tr", element("td", report.tables[t]) + styled("td", heat_of(rate), percent(rate)) +
                                element("td", fmt::format("{:.2f}", report.locations_per_call[t])));
  }
  Html notes;
  for (const std::string& note : basis_notes(report.basis)) notes += styled("p", "note", note);
  const auto cell = [&report](std::size_t a, std::size_t b) { return rate_cell(report, a, b); };
  return section(
      "False conflicts",
      element("p",
              fmt::format("How often two calls commute, yet conflict under the {} table, sampled from the "
                          "workload. Another {} of all pairs do not commute, and must conflict.",
                          report.tables.front(), percent(report.overall.non_commuting))) +
          matrix("", model.method_names(), cell) + element("p", legend) +
          table({"table", "false conflicts in the whole workload", "locations per call"}, totals) + notes);
}

}  // namespace proust::html
