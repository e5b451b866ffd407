#include "verifier/report/text.hpp"

#include <fmt/core.h>

#include "verifier/base/text.hpp"
#include "verifier/report/describe.hpp"

namespace proust::verify {
namespace {

std::string counterexample_text(const Model& model, const Counterexample& example) {
  const auto order = [&](const char* label, const Counterexample::Order& run) {
    return fmt::format("  {}: m gives ({}), n gives ({}), leaving {}\n", label,
                       describe(model.methods[example.first.method].results, run.first_results),
                       describe(model.methods[example.second.method].results, run.second_results),
                       describe(model.state, run.end));
  };
  return fmt::format(
      "  state: {}\n  m: {}\n  n: {}\n{}{}  m touches {}\n  n touches {}\n  n after m touches {}\n{}",
      describe(model.state, example.state), describe(model, example.first), describe(model, example.second),
      order("m then n", example.forward), order("n then m", example.backward),
      describe(example.first_footprint), describe(example.second_footprint),
      describe(example.second_footprint_after_first),
      example.replayed ? "" : "  (the solver's word; evaluation could not confirm it)\n");
}

}  // namespace

std::string text_report(const Model& model, const ModelStatus& status, const TableResult& result) {
  std::string text;
  for (const PairResult& pair : result.pairs) {
    for (const Clause clause : all_clauses) {
      const ClauseResult& outcome = pair[clause];
      if (outcome.verdict == Verdict::sound) continue;
      text += fmt::format("{} against {}: {} is {} {}\n", model.methods[pair.first].name,
                          model.methods[pair.second].name, to_string(clause), to_string(outcome.verdict),
                          outcome.reason);
      if (outcome.counterexample) text += counterexample_text(model, *outcome.counterexample);
    }
  }
  for (const std::string& check : status.undecided) text += fmt::format("undecided: {}\n", check);
  for (const Guarantee guarantee : all_guarantees) {
    text += fmt::format("{}: {}\n", to_string(guarantee), to_string(result.verdict(guarantee)));
  }
  return printable(text);
}

}  // namespace proust::verify
