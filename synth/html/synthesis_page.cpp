#include "synth/html/synthesis_page.hpp"

#include <fmt/format.h>

#include "synth/pipeline/summary.hpp"
#include "verifier/base/text.hpp"
#include "verifier/html/page.hpp"
#include "verifier/html/rates_section.hpp"

namespace proust::html {
namespace {

Html rows_section(const verify::Model& model, const std::vector<synth::Row>& rows) {
  Html body;
  for (const synth::Row& row : rows) {
    const auto text = [&](smt::Term term) { return synth::term_text(model, row.method, term); };
    body += element("tr",
                    code_cell(model.methods[row.method].name) + element("td", to_string(row.mode)) +
                        code_cell(text(row.first) + (row.first == row.last ? "" : " to " + text(row.last))) +
                        (row.guard.is_true() ? element("td", "always") : code_cell(text(row.guard))));
  }
  return section("The table",
                 table({"method", "mode", "location", "when"}, body) +
                     styled("p", "note", "rd observes a location, up modifies it, and wr does both."));
}

}  // namespace

std::string synthesis_page(const verify::Model& model, const synth::Synthesis& synthesis) {
  const synth::ExportedTable& found = synthesis.table;
  std::string effort;
  if (synthesis.rounds > 0) {
    effort = fmt::format(" The search took {} and {}.", count_of(synthesis.rounds, "round"),
                         count_of(synthesis.counterexamples, "counterexample"));
  }
  const Html body =
      styled("p", "note",
             fmt::format("{}, M = {}, written by proust-synth", model.source->name(), found.locations)) +
      element("p", styled("span", "badge sound", fmt::format("{}: sound", to_string(found.guarantee)))) +
      element("p", found.origin + effort) + list_section("Assumptions", found.assumptions) +
      (synthesis.conflicts
           ? rates_section(model, *synthesis.conflicts)
           : section("False conflicts", element("p", "They could not be measured in this run."))) +
      list_section("Why false conflicts remain", advice_lines(model, synthesis)) +
      rows_section(model, found.rows) + list_section("Regions", region_lines(synthesis)) +
      list_section("Warnings", synthesis.warnings);
  return page(fmt::format("{}: a table of {}", model.name, count_of(found.rows.size(), "row")), body);
}

}  // namespace proust::html
