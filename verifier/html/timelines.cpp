#include "verifier/html/timelines.hpp"

#include <fmt/format.h>

#include "verifier/base/text.hpp"
#include "verifier/check/footprint.hpp"
#include "verifier/html/page.hpp"
#include "verifier/model/naming.hpp"
#include "verifier/report/evidence.hpp"

namespace proust::html {
namespace {

using verify::Call;
using verify::Model;
using verify::Schedule;
using verify::Values;

std::string call_and_results(const Model& model, const Call& call, const Values& results) {
  return describe(model, call) + (results.empty() ? "" : " → " + results_text(model, call, results));
}

Html compared_cell(const std::string& text, bool differs, std::string_view otherwise = "plain") {
  return styled("td", differs ? "differs" : otherwise, text);
}

Html starting_point(const Model& model, const Values& state, const std::vector<verify::Constant>& constants) {
  return element("p", "It starts in " + element("code", verify::describe(model.state, state)) +
                          (constants.empty() ? Html() : ", given " + element("code", describe(constants))) +
                          ".");
}

Html serial_comparison(const Model& model, const Schedule& schedule) {
  std::vector<std::string> headings{"step", "this schedule"};
  for (const Schedule::Serial& serial : schedule.serial_runs)
    headings.push_back(join(serial.order, " then ", verify::transaction_name));
  Html rows;
  std::vector<bool> told_apart(schedule.serial_runs.size());
  for (std::size_t step = 0; step < schedule.events.size(); ++step) {
    const Schedule::Event& event = schedule.events[step];
    if (!event.call || event.results.empty()) continue;
    Html cells = element("th", std::to_string(step + 1)) +
                 element("td", results_text(model, *event.call, event.results));
    for (std::size_t run = 0; run < told_apart.size(); ++run) {
      const Values& results = schedule.serial_runs[run].results[step];
      told_apart[run] = told_apart[run] || results != event.results;
      cells += compared_cell(results_text(model, *event.call, results), results != event.results);
    }
    rows += element("tr", cells);
  }
  // Unequal states may be the same to the model, so an end is marked only where it must be the difference.
  Html ends =
      element("th", "end") + element("td", verify::describe(model.state, schedule.events.back().state));
  for (std::size_t run = 0; run < told_apart.size(); ++run)
    ends += compared_cell(verify::describe(model.state, schedule.serial_runs[run].end), !told_apart[run]);
  return table(headings, rows + element("tr", ends), "timeline");
}

}  // namespace

Html counterexample_timeline(const Model& model, const verify::Counterexample& example) {
  const auto& [forward, backward] = std::tie(example.forward, example.backward);
  const bool m_differs = forward.first_results != backward.first_results;
  const bool n_differs = forward.second_results != backward.second_results;
  const bool end_differs = !m_differs && !n_differs && forward.end != backward.end;
  const auto m = [&](const Values& results) {
    return compared_cell("m: " + call_and_results(model, example.first, results), m_differs, "step");
  };
  const auto n = [&](const Values& results) {
    return compared_cell("n: " + call_and_results(model, example.second, results), n_differs, "step");
  };
  const auto states = [&](const char* label, const Values& left, const Values& right, bool differs) {
    return element("tr", element("th", label) + compared_cell(verify::describe(model.state, left), differs) +
                             compared_cell(verify::describe(model.state, right), differs));
  };
  const Html rows =
      element("tr", element("th", "1") + m(forward.first_results) + n(backward.second_results)) +
      states("state", forward.middle, backward.middle, false) +
      element("tr", element("th", "2") + n(forward.second_results) + m(backward.first_results)) +
      states("end", forward.end, backward.end, end_differs);
  const Html footprints = element("tr", code_cell(describe(example.first_footprint)) +
                                            code_cell(describe(example.second_footprint)) +
                                            code_cell(describe(example.second_footprint_after_first)));
  Html html = starting_point(model, example.state, example.constants) +
              table({"", "m then n", "n then m"}, rows, "timeline") +
              table({"m touches", "n touches", "n touches after m"}, footprints);
  if (example.listed_locations > 0)
    html += styled("p", "note", fmt::format("Only locations below {} are listed.", example.listed_locations));
  if (!example.replayed) html += styled("p", "note", "Only the solver vouches for this example.");
  return html;
}

Html schedule_timeline(const Model& model, const Schedule& schedule) {
  std::vector<std::string> headings{"step"};
  for (std::size_t t = 0; t < schedule.transactions; ++t) headings.push_back(verify::transaction_name(t));
  headings.insert(headings.end(), {"touches", "state"});
  Html rows;
  std::size_t step = 0;
  for (const Schedule::Event& event : schedule.events) {
    Html cells = element("th", std::to_string(++step));
    const std::string action = event.call ? call_and_results(model, *event.call, event.results) : "commit";
    for (std::size_t t = 0; t < schedule.transactions; ++t)
      cells += t == event.transaction ? styled("td", "step", action) : element("td", {});
    const bool on_copy = event.call && schedule.strategy == verify::Strategy::lazy;
    cells += element("td", event.call ? describe(event.footprint) : "");
    cells += element("td", verify::describe(model.state, event.state) + (on_copy ? " (its copy)" : ""));
    rows += element("tr", cells);
  }
  return starting_point(model, schedule.start, schedule.constants) + table(headings, rows, "timeline") +
         element("p", "Nothing conflicts, yet every serial order gives something else:") +
         serial_comparison(model, schedule);
}

}  // namespace proust::html
