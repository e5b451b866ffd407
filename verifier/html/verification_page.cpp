#include "verifier/html/verification_page.hpp"

#include <fmt/format.h>

#include "verifier/base/text.hpp"
#include "verifier/html/page.hpp"
#include "verifier/html/rates_section.hpp"
#include "verifier/html/timelines.hpp"
#include "verifier/report/evidence.hpp"
#include "verifier/report/trust.hpp"
#include "verifier/smt/term/print.hpp"

namespace proust::html {
namespace {

using namespace verify;

std::string anchor_of(const PairResult& pair) { return fmt::format("pair-{}-{}", pair.first, pair.second); }

Html verdict_cell(const PairResult& pair) {
  const Verdict verdict = pair.verdict(Guarantee::transactional);
  if (verdict == Verdict::sound) return styled("td", "sound", "sound");
  const bool stale = verdict == Verdict::unsound && pair.verdict(Guarantee::pairwise) != Verdict::unsound;
  const std::string_view word = stale ? "stale" : to_string(verdict);
  return styled("td", word, element("a", word, {{"href", "#" + anchor_of(pair)}}));
}

Html verdicts_section(const Model& model, const TableResult& result) {
  const auto cell = [&](std::size_t m, std::size_t n) {
    return verdict_cell(result.pairs.at(m * model.methods.size() + n));
  };
  return section("Pairs of methods",
                 matrix("m \\ n", model.method_names(), cell) +
                     styled("p", "note",
                            "An unsound pair breaks both guarantees. A stale one breaks the stable clause, "
                            "which only transactional has."));
}

Html location_functions_section(const Model& model) {
  constexpr std::size_t longest_condition = 2000;
  Html rows;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    bool touches = false;
    for (const Mode mode : all_modes) {
      const Term condition = model.table.methods[m][mode];
      if (condition.is_false()) continue;
      touches = true;
      std::string text = to_string(condition);
      if (text.size() > longest_condition) text = text.substr(0, text.rfind(' ', longest_condition)) + " …";
      rows +=
          element("tr", code_cell(model.methods[m].name) + element("td", to_string(mode)) + code_cell(text));
    }
    if (!touches)
      rows += element("tr", code_cell(model.methods[m].name) + element("td", {}) + element("td", "never"));
  }
  return section("The table",
                 table({"method", "mode", "touches location " + to_string(model.location) + " if"}, rows));
}

Html pair_evidence(const Model& model, const PairResult& pair, const PairResult& mirror) {
  Html html = element("h3", pair_name(model, pair), {{"id", anchor_of(pair)}});
  Html examples;
  for (const Clause clause : all_clauses) {
    const ClauseResult& result = pair[clause];
    const std::string_view verdict = to_string(result.verdict);
    html += styled("span", fmt::format("badge {}", verdict),
                   fmt::format("{}: {}{}", to_string(clause), verdict,
                               result.verdict == Verdict::undecided ? " (" + result.reason + ")" : ""));
    if (pair.second < pair.first && is_mirrored(mirror, pair, clause)) {
      examples += element("p", element("a", "The same calls as in " + pair_name(model, mirror) + ".",
                                       {{"href", "#" + anchor_of(mirror)}}));
      continue;
    }
    if (!result.counterexample) continue;
    examples += element("p", diagnosis(model, clause, *result.counterexample)) +
                counterexample_timeline(model, *result.counterexample);
  }
  return html + examples;
}

Html evidence_section(const Model& model, const TableResult& result) {
  Html html;
  for (const PairResult& pair : result.pairs) {
    if (pair.verdict(Guarantee::transactional) != Verdict::sound)
      html += pair_evidence(model, pair, result.pairs.at(pair.second * model.methods.size() + pair.first));
  }
  return html.markup().empty() ? html : section("Pairs that are not proved", html);
}

Html schedules_section(const Model& model, const ScheduleSearch& search) {
  Html html;
  for (const Schedule& schedule : search.found) {
    html += element("h3", fmt::format("With {} updates", to_string(schedule.strategy))) +
            schedule_timeline(model, schedule);
  }
  if (search.found.empty()) html = element("p", "A bounded search found none. The proof fails all the same.");
  return section("Schedules that misbehave", html);
}

}  // namespace

std::string verification_page(const Model& model, const Verification& verification,
                              const std::optional<ConflictReport>& conflicts) {
  Html badges;
  for (const Guarantee guarantee : all_guarantees) {
    const std::string_view verdict = to_string(verification.verdict(guarantee));
    badges += styled("span", fmt::format("badge {}", verdict),
                     fmt::format("{}: {}", to_string(guarantee), verdict));
  }
  const auto solver = [](smt::Backend backend) { return to_string(backend); };
  Html body = styled("p", "note",
                     fmt::format("{}, M = {}, checked by proust-verify with {}", model.source->name(),
                                 model.table.locations, join(verification.solvers, " and ", solver))) +
              element("p", badges) + list_section("Assumptions", verification.status.assumptions) +
              list_section("Undecided checks of the model", verification.status.undecided);
  if (const std::string summary = audit_summary(verification); !summary.empty())
    body += element("p", summary);
  for (const TitledList& list : trust_lists(model, verification))
    body += list_section(list.title, list.items);
  body += verdicts_section(model, verification.table) + location_functions_section(model);
  if (conflicts) body += rates_section(model, *conflicts);
  if (verification.schedules) body += schedules_section(model, *verification.schedules);
  body += evidence_section(model, verification.table) + list_section("Warnings", verification.warnings);
  return page(fmt::format("{}: {}", model.name, to_string(verification.verdict())), body);
}

}  // namespace proust::html
