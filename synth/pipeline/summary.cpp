#include "synth/pipeline/summary.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "verifier/base/text.hpp"
#include "verifier/report/json.hpp"
#include "verifier/workload/rates_report.hpp"

namespace proust::synth {

std::vector<std::string> region_lines(const Synthesis& synthesis) {
  std::vector<std::string> lines;
  for (const RegionNote& region : synthesis.regions) {
    if (region.kind != Region::Kind::fixed) lines.push_back(describe(region));
  }
  return lines;
}

std::vector<std::string> advice_lines(const verify::Model& model, const Synthesis& synthesis) {
  std::vector<std::string> lines;
  lines.reserve(synthesis.advice.size());
  for (const Advice& advice : synthesis.advice)
    lines.push_back(fmt::format("{} for {}", verify::percent(advice.rate), describe(model, advice)));
  return lines;
}

std::string summary_text(const verify::Model& model, const Synthesis& synthesis) {
  const ExportedTable& table = synthesis.table;
  std::string text =
      fmt::format("{}, M = {}: {}, proved {}.\n{}\n", model.name, table.locations,
                  count_of(table.rows.size(), "row"), to_string(table.guarantee), table.origin);
  for (const Row& row : table.rows) text += "  " + describe(model, row) + "\n";
  for (const std::string& line : region_lines(synthesis)) text += line + "\n";
  for (const std::string& assumption : table.assumptions) text += "Assumed: " + assumption + "\n";
  if (synthesis.conflicts) text += "\n" + conflicts_text(model, *synthesis.conflicts);
  if (!synthesis.advice.empty()) text += "\nWhy false conflicts remain:\n";
  for (const std::string& line : advice_lines(model, synthesis)) text += "  " + line + "\n";
  return printable(text);
}

std::string summary_json(const verify::Model& model, const Synthesis& synthesis) {
  using Json = nlohmann::ordered_json;
  const ExportedTable& table = synthesis.table;
  Json rows = Json::array();
  for (const Row& row : table.rows) {
    const auto text = [&](Term term) { return term_text(model, row.method, term); };
    rows.push_back({{"method", model.methods[row.method].name},
                    {"mode", to_string(row.mode)},
                    {"guard", text(row.guard)},
                    {"location", text(row.first)}});
    if (row.first != row.last) rows.back()["last_location"] = text(row.last);
  }
  Json methods = Json::array();
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    methods.push_back(
        {{"name", model.methods[m].name},
         {"read_only_unless_modifying", static_cast<bool>(table.read_only_unless_modifying[m])}});
  }
  Json regions = Json::array();
  for (const RegionNote& region : synthesis.regions) {
    regions.push_back({{"kind", to_string(region.kind)},
                       {"first", region.first},
                       {"last", region.last},
                       {"components", region.components},
                       {"keys", region.keys},
                       {"hashes", region.hashes}});
  }
  Json advice = Json::array();
  for (const Advice& item : synthesis.advice) {
    advice.push_back({{"first", model.methods[item.first].name},
                      {"second", model.methods[item.second].name},
                      {"false_conflicts", item.rate},
                      {"cause", item.cause},
                      {"remedy", item.remedy}});
    if (!item.remedy.empty()) advice.back()["false_conflicts_after"] = item.rate_after;
  }
  const Json result{
      {"verdict", "sound"},
      {"model", model.name},
      {"model_hash", model_hash(model)},
      {"M", table.locations},
      {"guarantee", to_string(table.guarantee)},
      {"solver_versions", synthesis.solver_versions},
      {"standing", to_string(synthesis.standing)},
      {"optimal", synthesis.standing == Standing::optimal},
      {"origin", table.origin},
      {"limits", synthesis.limits},
      {"rows", rows},
      {"regions", regions},
      {"advice", advice},
      {"methods", methods},
      {"assumptions", table.assumptions},
      {"warnings", synthesis.warnings},
      {"search",
       {{"layouts", synthesis.layouts_searched},
        {"rounds", synthesis.rounds},
        {"counterexamples", synthesis.counterexamples}}},
      {"conflicts", synthesis.conflicts ? conflicts_json(model, *synthesis.conflicts) : Json()}};
  return verify::json_text(result);
}

}  // namespace proust::synth
