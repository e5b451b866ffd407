#include "verifier/report/evidence.hpp"

#include <fmt/format.h>

#include "verifier/base/text.hpp"
#include "verifier/check/footprint.hpp"
#include "verifier/model/naming.hpp"
#include "verifier/report/grid.hpp"

namespace proust::verify {
namespace {

std::string order_text(const Model& model, const Counterexample& example, const Counterexample::Order& order,
                       bool m_first) {
  const auto returns = [&](const char* who, const Call& call, const Values& results) {
    return results.empty() ? "" : fmt::format("{} returns {}; ", who, results_text(model, call, results));
  };
  const std::string m = returns("m", example.first, order.first_results);
  const std::string n = returns("n", example.second, order.second_results);
  return fmt::format("{}ends in {}", m_first ? m + n : n + m, describe(model.state, order.end));
}

// The first thing that tells a serial run from the schedule.
std::string serial_difference(const Model& model, const Schedule& schedule, const Schedule::Serial& serial) {
  for (std::size_t i = 0; i < schedule.events.size(); ++i) {
    const Schedule::Event& event = schedule.events[i];
    if (!event.call || event.results == serial.results[i]) continue;
    return fmt::format("step {}, {}, would return {}", i + 1, describe(model, *event.call),
                       results_text(model, *event.call, serial.results[i]));
  }
  return "the object would end in " + describe(model.state, serial.end);
}

}  // namespace

std::string transaction_name(std::size_t transaction) { return fmt::format("T{}", transaction + 1); }

std::string pair_name(const Model& model, const PairResult& pair) {
  return fmt::format("{} against {}", model.methods[pair.first].name, model.methods[pair.second].name);
}

std::string results_text(const Model& model, const Call& call, const Values& results) {
  return describe(model.methods[call.method].results, results);
}

bool is_mirrored(const PairResult& pair, const PairResult& mirror, Clause clause) {
  const std::shared_ptr<const Counterexample>& own = pair[clause].counterexample;
  const std::shared_ptr<const Counterexample>& other = mirror[clause].counterexample;
  if (!own || mirror[clause].verdict != Verdict::unsound) return false;
  if (clause == Clause::same_state) return true;  // It is symmetric.
  return other && own->state == other->state && own->first.args == other->second.args &&
         own->second.args == other->first.args;
}

std::string diagnosis(const Model& model, Clause clause, const Counterexample& example) {
  if (clause == Clause::stable) {
    const bool before = conflict(example.first_footprint, example.second_footprint);
    const bool after = conflict(example.first_footprint, example.second_footprint_after_first);
    return fmt::format("m changes n's footprint, but {}.",
                       before  ? "does not conflict with the new one"
                       : after ? "does not conflict with the old one"
                               : "conflicts with neither the old one nor the new");
  }
  std::string what = "The final state";
  if (example.forward.first_results != example.backward.first_results) {
    what = fmt::format("The result of m ({})", model.methods[example.first.method].name);
  } else if (example.forward.second_results != example.backward.second_results) {
    what = fmt::format("The result of n ({})", model.methods[example.second.method].name);
  }
  return fmt::format("{} depends on the order, but {}.", what,
                     clause == Clause::same_state
                         ? "the two footprints do not conflict"
                         : "m does not conflict with the footprint that n has after m");
}

std::string counterexample_text(const Model& model, const Counterexample& example) {
  Grid rows{{"state:", describe(model.state, example.state)}};
  if (!example.constants.empty()) rows.push_back({"given:", describe(example.constants)});
  rows.push_back({"m:", describe(model, example.first)});
  rows.push_back({"n:", describe(model, example.second)});
  rows.push_back({"m then n:", order_text(model, example, example.forward, true)});
  rows.push_back({"n then m:", order_text(model, example, example.backward, false)});
  rows.push_back({"m touches:", describe(example.first_footprint)});
  rows.push_back({"n touches:", describe(example.second_footprint)});
  if (example.second_footprint_after_first != example.second_footprint) {
    rows.push_back({"n after m:", describe(example.second_footprint_after_first)});
  }
  if (example.listed_locations > 0) {
    rows.push_back(
        {fmt::format("Footprints are listed for locations 0..{} only.", example.listed_locations - 1)});
  }
  if (!example.replayed)
    rows.push_back({"This is the solver's word: evaluation could neither confirm nor refute it."});
  return align(rows);
}

std::string schedule_text(const Model& model, const Schedule& schedule) {
  const bool lazy = schedule.strategy == Strategy::lazy;
  std::string text =
      fmt::format("With {} updates, this schedule has no conflict, yet no serial order explains it\n",
                  to_string(schedule.strategy));
  text += fmt::format("  It starts in {}{}{}.{}\n", describe(model.state, schedule.start),
                      schedule.constants.empty() ? "" : ", given ", describe(schedule.constants),
                      lazy ? " Each transaction works on its own copy until it commits." : "");
  Grid rows{{""}};
  for (std::size_t t = 0; t < schedule.transactions; ++t) rows[0].push_back(transaction_name(t));
  rows[0].insert(rows[0].end(), {"touches", "state"});
  for (const Schedule::Event& event : schedule.events) {
    std::vector<std::string> row(schedule.transactions + 1);
    row[0] = std::to_string(rows.size());
    std::string& action = row[event.transaction + 1];
    action = event.call ? describe(model, *event.call) : "commit";
    if (event.call && !event.results.empty())
      action += " -> " + results_text(model, *event.call, event.results);
    row.push_back(event.call ? describe(event.footprint) : "");
    row.push_back(describe(model.state, event.state) + (lazy && event.call ? " (its copy)" : ""));
    rows.push_back(std::move(row));
  }
  text += align(rows);
  for (const Schedule::Serial& serial : schedule.serial_runs) {
    text += fmt::format("  In the order {}, {}.\n", join(serial.order, " ", transaction_name),
                        serial_difference(model, schedule, serial));
  }
  return text;
}

}  // namespace proust::verify
