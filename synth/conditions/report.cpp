#include "synth/conditions/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "synth/conditions/rules.hpp"
#include "verifier/base/text.hpp"
#include "verifier/report/json.hpp"
#include "verifier/smt/term/print.hpp"

namespace proust::synth {

std::string conditions_text(const verify::Model& model, const Conditions& conditions) {
  const auto label = [&model](const Condition& condition) {
    return model.methods[condition.pair.first].name + ", " + model.methods[condition.pair.second].name + ":";
  };
  std::size_t width = 0;
  for (const Condition& condition : conditions.pairs) width = std::max(width, label(condition).size());
  std::string text;
  for (const Condition& condition : conditions.pairs) {
    const bool exact = condition.kind == Condition::Kind::exact;
    text += fmt::format("{:<{}} {}{}\n", label(condition), width, to_string(condition.formula),
                        exact ? "" : "  ; incomplete: " + condition.reason);
  }
  return printable(text);
}

std::string conditions_json(const verify::Model& model, const Conditions& conditions) {
  using Json = nlohmann::ordered_json;
  Json entries = Json::array();
  bool all_exact = true;
  for (const Condition& condition : conditions.pairs) {
    const bool exact = condition.kind == Condition::Kind::exact;
    all_exact = all_exact && exact;
    Json entry{{"first", model.methods[condition.pair.first].name},
               {"second", model.methods[condition.pair.second].name},
               {"condition", to_string(condition.formula)},
               {"complete", exact},
               {"atoms", count_atoms(condition.formula)},
               {"seconds", condition.time.count()}};
    if (!exact) entry["reason"] = condition.reason;
    entries.push_back(entry);
  }
  const Json result{{"verdict", all_exact ? "complete" : "incomplete"},
                    {"model", model.name},
                    {"solver_versions", conditions.solver_versions},
                    {"conditions", entries},
                    {"faults", conditions.faults},
                    {"unproved", conditions.doubts}};
  return verify::json_text(result);
}

}  // namespace proust::synth
