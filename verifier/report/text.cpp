#include "verifier/report/text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/model/load.hpp"
#include "verifier/report/evidence.hpp"
#include "verifier/report/grid.hpp"
#include "verifier/report/trust.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t most_shown_counterexamples = 6;
constexpr std::size_t most_listed_items = 20;
constexpr std::size_t widest_matrix = 110;

struct Mark {
  std::string_view word;
  std::string_view letter;
  std::string_view meaning;
};
constexpr auto marks = std::to_array<Mark>({{"ok", ".", "sound"},
                                            {"FAIL", "X", "breaks both guarantees"},
                                            {"stale", "s", "breaks the stable clause, and so transactional"},
                                            {"?", "?", "undecided"}});

const Mark& mark_of(const PairResult& pair) {
  if (pair.verdict(Guarantee::pairwise) == Verdict::unsound) return marks[1];
  const Verdict verdict = pair.verdict(Guarantee::transactional);
  return marks[verdict == Verdict::sound ? 0 : verdict == Verdict::unsound ? 2 : 3];
}

// Columns are named if the names fit the screen, and otherwise numbered like the rows.
std::string matrix_text(const Model& model, const TableResult& table) {
  const std::vector<std::string> names = model.method_names();
  std::size_t width = std::ranges::max(names, {}, &std::string::size).size();
  for (const std::string& name : names) width += std::max<std::size_t>(name.size(), 5) + 2;
  const bool named = width <= widest_matrix;
  Grid rows{{"m \\ n"}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    rows[0].push_back(named ? names[i] : std::to_string((i + 1) % 10));
    rows.push_back({named ? names[i] : fmt::format("{:>3} {}", i + 1, names[i])});
  }
  for (const PairResult& pair : table.pairs)
    rows[pair.first + 1].emplace_back(named ? mark_of(pair).word : mark_of(pair).letter);
  std::vector<std::string> legend;
  for (const Mark& mark : marks) {
    const bool used =
        std::ranges::any_of(table.pairs, [&mark](const PairResult& pair) { return &mark_of(pair) == &mark; });
    if (used && mark.word != "ok")
      legend.push_back(fmt::format("  {} = {}\n", named ? mark.word : mark.letter, mark.meaning));
  }
  return align(rows, named ? 2 : 1) + join(legend, "");
}

std::string list_text(const std::string& title, const std::vector<std::string>& items) {
  if (items.empty()) return {};
  std::string text = fmt::format("\n{}\n", title);
  for (const std::string& item : std::span(items).first(std::min(items.size(), most_listed_items)))
    text += fmt::format("  {}\n", item);
  if (items.size() > most_listed_items)
    text += fmt::format("  and {} more, which --json lists\n", items.size() - most_listed_items);
  return text;
}

std::string clauses_with(const PairResult& pair, Verdict verdict) {
  std::vector<std::string_view> names;
  for (const Clause clause : all_clauses) {
    if (pair[clause].verdict == verdict) names.push_back(to_string(clause));
  }
  return join(names, ", ");
}

std::string failures_text(const Model& model, const TableResult& table) {
  std::string text;
  std::size_t shown = 0;
  const auto mirror_of = [&](const PairResult& pair) {
    return &table.pairs[pair.second * model.methods.size() + pair.first];
  };
  std::set<const PairResult*> covered;  // By a counterexample, or by the mirror image of one.
  for (const Clause clause : all_clauses) {
    for (const PairResult& pair : table.pairs) {
      const std::shared_ptr<const Counterexample>& example = pair[clause].counterexample;
      if (!example || covered.contains(&pair) || shown == most_shown_counterexamples) continue;
      ++shown;
      covered.insert(&pair);
      const PairResult* mirror = mirror_of(pair);
      const bool both_ways = is_mirrored(pair, *mirror, clause) && covered.insert(mirror).second;
      text += fmt::format("\n{} breaks the {} clause{}\n  {}\n{}", pair_name(model, pair), to_string(clause),
                          both_ways ? ", and so does " + pair_name(model, *mirror) : "",
                          diagnosis(model, clause, *example), counterexample_text(model, *example));
    }
  }
  std::vector<std::string> others;
  for (const PairResult& pair : table.pairs) {
    const std::string failed = clauses_with(pair, Verdict::unsound);
    if (failed.empty() || !covered.insert(&pair).second) continue;
    const PairResult* mirror = mirror_of(pair);
    const bool both_ways = clauses_with(*mirror, Verdict::unsound) == failed && covered.insert(mirror).second;
    others.push_back(
        fmt::format("{}{}: {}", pair_name(model, pair), both_ways ? ", and the reverse" : "", failed));
  }
  return text + list_text(shown == 0 ? "Failed clauses, for which no counterexample could be shown"
                                     : "Other failed clauses",
                          others);
}

std::string schedules_text(const Model& model, const ScheduleSearch& search) {
  std::string text;
  std::vector<std::string_view> missing;
  for (const Strategy strategy : all_strategies) {
    const auto found = std::ranges::find(search.found, strategy, &Schedule::strategy);
    if (found == search.found.end()) {
      missing.push_back(to_string(strategy));
    } else {
      text += "\n" + schedule_text(model, *found);
    }
  }
  if (missing.empty()) return text;
  text += fmt::format("\nNo {} schedule that misbehaves was found ({}).\n", join(missing, " or "),
                      search.cut_short
                          ? "the search could not be completed"
                          : fmt::format("up to {} transactions and {} calls, near the counterexamples",
                                        ScheduleSearch::max_transactions, ScheduleSearch::max_calls));
  return search.found.empty() ? text + "The proof fails all the same, and a longer schedule may misbehave.\n"
                              : text;
}

std::vector<std::string> undecided_items(const Model& model, const Verification& verification) {
  std::vector<std::string> items;
  for (const PairResult& pair : verification.table.pairs) {
    const auto* open = std::ranges::find(pair.clauses, Verdict::undecided, &ClauseResult::verdict);
    if (open == pair.clauses.end()) continue;
    items.push_back(fmt::format("{} ({}): {}", pair_name(model, pair), clauses_with(pair, Verdict::undecided),
                                open->reason));
  }
  return items;
}

std::string inverses_text(const Model& model, const Verification& verification) {
  std::vector<std::string> names;
  for (const Method& method : model.methods) {
    if (!method.inverse.is_null()) names.push_back(method.name);
  }
  if (names.empty() || !verification.status.undecided.empty()) return {};
  return fmt::format("The inverses of {} restore the state.\n", join(names, ", "));
}

std::string verdict_text(const Verification& verification, Guarantee guarantee) {
  const Verdict verdict = verification.verdict(guarantee);
  if (verification.strict && !verification.status.assumptions.empty() &&
      verification.table.verdict(guarantee) == Verdict::sound)
    return fmt::format("{}: undecided, since --strict allows no assumption\n", to_string(guarantee));
  const std::size_t assumed = verdict == Verdict::sound ? verification.status.assumptions.size() : 0;
  return fmt::format(
      "{}: {}{}\n", to_string(guarantee), to_string(verdict),
      assumed == 0 ? "" : fmt::format(", given the {} above", assumed == 1 ? "assumption" : "assumptions"));
}

}  // namespace

std::string text_report(const Model& model, const Verification& verification) {
  const auto solver_name = [](smt::Backend backend) { return to_string(backend); };
  std::string text = fmt::format("{}: {}, M = {}, checked with {}\n", model.source->name(),
                                 count_of(model.methods.size(), "method"), model.table.locations,
                                 join(verification.solvers, " and ", solver_name));
  text += inverses_text(model, verification);
  const bool awaits_table =
      !has_table(model.script) && verification.table.verdict(verification.guarantee) == Verdict::unsound;
  if (awaits_table) {
    if (verification.status.undecided.empty()) text += "The model passes its checks.\n";
    const std::string& name = model.source->name();
    text += fmt::format("It has no table yet, and needs one: `proust-synth {} --emit smt2` finds it.\n",
                        name == "<stdin>" ? "-" : name);
  } else {
    text += "\n" + matrix_text(model, verification.table) + failures_text(model, verification.table);
    if (verification.schedules) text += schedules_text(model, *verification.schedules);
  }
  text += list_text("Undecided checks of the model", verification.status.undecided);
  if (!awaits_table) text += list_text("Undecided pairs", undecided_items(model, verification));
  for (const TitledList& list : trust_lists(model, verification)) text += list_text(list.title, list.items);
  text += list_text("Assumptions", verification.status.assumptions) + "\n";
  if (const std::string summary = audit_summary(verification); !summary.empty()) text += summary + "\n";
  // The guarantee that sets the exit status has the last line.
  for (const Guarantee guarantee : all_guarantees) {
    if (guarantee != verification.guarantee) text += verdict_text(verification, guarantee);
  }
  return printable(text + verdict_text(verification, verification.guarantee));
}

std::string text_report(const smt::Source& source, const std::vector<QueryResult>& results) {
  std::string text = fmt::format(
      "{}: a hand-written query, since it has a check-sat, but no table or other sign of a model.\n"
      "It is run as written; no model check or guarantee applies.\n\n",
      source.name());
  for (const QueryResult& result : results) {
    text += fmt::format("{}: {}{}\n", result.place, to_string(result.status),
                        !result.reason.empty()        ? " (" + result.reason + ")"
                        : result.decided_by == "cvc5" ? " (decided by cvc5)"
                                                      : "");
    Grid rows;
    for (const Constant& constant : result.values)
      rows.push_back({constant.name, "= " + to_string(constant.value)});
    if (!rows.empty() && !result.replayed)
      rows.push_back({"This is the solver's word: evaluation could not confirm it."});
    text += align(rows, 1);
  }
  return printable(text);
}

}  // namespace proust::verify
