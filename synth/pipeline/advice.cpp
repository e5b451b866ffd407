#include "synth/pipeline/advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/pipeline/regions.hpp"
#include "verifier/model/load.hpp"
#include "verifier/workload/rates_report.hpp"

namespace proust::synth {
namespace {

constexpr double high_rate = 0.1;
constexpr double clear_gain = 0.75;  // A remedy leaves at most this share of a pair's false conflicts.
constexpr std::size_t most_advice = 5;
constexpr std::int64_t growth_of_m = 16;

// A term that a wrapper cannot compute, and what to say if an observer for it turns out to help.
struct Wish {
  Term term;
  std::string cause;
  std::string remedy;
};

// What the form of a table suggests about one pair of methods.
struct Suspicion {
  std::string cause;               // True whether or not anything helps.
  std::string cause_if_m_helps{};  // Empty if a larger M cannot.
  std::vector<Wish> wishes{};
};

class Diagnosis {
 public:
  Diagnosis(const Setting& setting, const Draft::Piece& piece, std::size_t first, std::size_t second)
      : setting_(setting), piece_(piece), first_(first), second_(second) {}

  Suspicion run() && {
    const std::optional<std::int64_t> location = meeting_place();
    found_.cause = fmt::format(
        "they meet {}, and no guard that was tried tells when they commute without more conflicts elsewhere",
        location ? fmt::format("at location {}", *location) : "on the same key");
    if (!location) found_.cause_if_m_helps = "different keys fall on the same location";
    if (location &&
        piece_.part.model.table.locations < 2 * least_size(piece_.design.layout) + Region::min_size)
      found_.cause_if_m_helps = "there are too few locations to keep them apart";
    for (const auto& [method, other] : {std::pair(second_, first_), std::pair(first_, second_)}) {
      if (location) look_at_indices(method, other);
      for (const Term condition : piece_.space.methods[method].unknown_conditions) {
        wish(method, {condition,
                      fmt::format("what {} does depends on {}, which no guard can ask", name(method),
                                  text(method, condition)),
                      "An observer for that condition"});
      }
    }
    std::ranges::reverse(found_.wishes);
    return std::move(found_);
  }

 private:
  [[nodiscard]] const std::string& name(std::size_t method) const {
    return piece_.part.model.methods[method].name;
  }
  [[nodiscard]] std::string text(std::size_t method, Term term) const {
    return short_text(setting_.model, piece_.part.methods[method], term);
  }

  // The first location of a region in which the two conflict whatever their keys are.
  [[nodiscard]] std::optional<std::int64_t> meeting_place() const {
    const Design& design = piece_.design;
    const auto is_keyed = [](const Candidate& row) { return row.slot.low && row.slot.high; };
    for (const Candidate& a : design.rows) {
      for (const Candidate& b : design.rows) {
        if (a.method != first_ || b.method != second_ || a.slot.region != b.slot.region ||
            !clash(a.mode, b.mode) || (is_keyed(a) && is_keyed(b)))
          continue;
        std::int64_t location = piece_.first;
        for (std::size_t r = 0; r < a.slot.region; ++r) location += design.layout[r].size;
        return location;
      }
    }
    return std::nullopt;
  }

  void look_at_indices(std::size_t method, std::size_t other) {
    for (const MethodSpace::Use& use : piece_.space.methods[method].uses) {
      const Term array = piece_.part.model.state[use.component];
      const auto competes = [&use](const MethodSpace::Use& rival) {
        return rival.component == use.component && (rival.changes || use.changes);
      };
      if (use.keys || !array.is(smt::SortKind::Array) ||
          std::ranges::none_of(piece_.space.methods[other].uses, competes))
        continue;
      if (use.unknown_index.is_null()) {
        found_.cause = fmt::format("{} ranges over {}", name(method), array->text);
        continue;
      }
      found_.cause = fmt::format("{} indexes {} at {}, which a wrapper cannot compute", name(method),
                                 array->text, text(method, use.unknown_index));
      wish(method, {use.unknown_index, found_.cause, "An observer for that index"});
    }
  }

  // It is worth a search only if it varies from call to call, and is quick to compute from the call's inputs.
  void wish(std::size_t method, Wish wish) try {
    constexpr std::size_t probes = 256;
    constexpr std::size_t effort_per_probe = 300;
    const verify::Model& model = setting_.model;
    const std::size_t whole = piece_.part.methods[method];
    if (mentions(wish.term, smt::concat(model.next, model.methods[whole].results))) return;
    verify::Executor executor(model);
    executor.set_constants(setting_.sample.constants());
    const std::vector<verify::Sample::Situation>& situations = setting_.sample.situations(whole);
    smt::Values seen;
    for (std::size_t s = 0; s < situations.size(); s += 1 + situations.size() / probes) {
      seen.push_back(executor.evaluate({wish.term}, *situations[s].state, situations[s].call).front());
      if (executor.effort() > probes * effort_per_probe) return;
    }
    sort_uniquely(seen);
    if (seen.size() > 1) found_.wishes.push_back(std::move(wish));
  } catch (const smt::NotEvaluable&) {  // Then no table with it could be priced.
  }

  const Setting& setting_;
  const Draft::Piece& piece_;
  std::size_t first_;
  std::size_t second_;
  Suspicion found_;
};

Suspicion suspicion_of(const Setting& setting, const Draft& draft, const Advice& advice) {
  for (const Draft::Piece& piece : draft.pieces()) {
    const std::vector<std::size_t>& methods = piece.part.methods;
    const auto own = [&methods](std::size_t method) {
      return static_cast<std::size_t>(std::ranges::find(methods, method) - methods.begin());
    };
    if (own(advice.first) == methods.size() || own(advice.second) == methods.size()) continue;
    if (!verify::Independence(piece.part.model)(own(advice.first), own(advice.second)))
      return Diagnosis(setting, piece, own(advice.first), own(advice.second)).run();
  }
  return {"they are independent, and yet share a location",
          "they are independent, but there are too few locations to keep them apart"};
}

// What a search finds for a changed model, on the same sample.
class WhatIf {
 public:
  WhatIf(const Setting& setting, const verify::Model& model) {
    Request request = setting.request;
    request.narrator = {};
    request.effort /= 4;
    const Deadline deadline = setting.deadline.within(setting.deadline.remaining() / 3);
    try {
      Draft draft(model, request, setting.pure, setting.pool, deadline);
      draft.improve(setting.sample);
      rows_ = draft.rows();
      report_ = measure_conflicts(model, {{"", table_of(model, model.table.locations, rows_)}},
                                  setting.sample, setting.deadline);
    } catch (const smt::SolverFailure&) {  // What is not shown to help is not advised.
    } catch (const smt::NotEvaluable&) {
    }
  }

  // The pair's rate, if that is clearly lower and the whole workload gains too.
  [[nodiscard]] std::optional<double> gain(const Advice& advice, const verify::ConflictReport& before) const {
    if (report_.tables.empty() || report_.overall.false_conflicts[0] >= before.overall.false_conflicts[0])
      return std::nullopt;
    for (const verify::ConflictReport::Row& row : report_.pairs) {
      const double rate = row.rates.false_conflicts[0];
      if (row.first == advice.first && row.second == advice.second && rate <= advice.rate * clear_gain)
        return rate;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool uses(Term term) const {
    return std::ranges::any_of(rows_, [term](const Row& row) {
      return mentions(row.guard, {term, term.is(smt::Op::Not) ? term[0] : term}) ||
             mentions(row.first, {term});
    });
  }

 private:
  std::vector<Row> rows_;
  verify::ConflictReport report_;
};

void try_remedies(const Setting& setting, const verify::ConflictReport& report,
                  const std::vector<Suspicion>& suspicions, std::vector<Advice>& advice) {
  verify::Model larger = setting.model;
  larger.table.locations = std::min(larger.table.locations * growth_of_m, verify::max_locations);
  verify::Model observed = setting.model;
  for (const Suspicion& suspicion : suspicions) {
    for (const Wish& wish : suspicion.wishes) {
      if (std::ranges::count(observed.observers, wish.term, &verify::Observer::body) == 0)
        observed.observers.push_back({"wished for", {}, wish.term});
    }
  }
  std::optional<WhatIf> with_room;
  std::optional<WhatIf> with_observers;
  for (std::size_t a = 0; a < advice.size(); ++a) {
    const auto helps = [&](std::optional<WhatIf>& outcome, const verify::Model& model) {
      if (!outcome) outcome.emplace(setting, model);
      advice[a].rate_after = outcome->gain(advice[a], report).value_or(advice[a].rate);
      return advice[a].rate_after < advice[a].rate;
    };
    const auto& [cause, cause_if_m_helps, wishes] = suspicions[a];
    advice[a].cause = cause;
    if (!cause_if_m_helps.empty() && helps(with_room, larger)) {
      advice[a].cause = cause_if_m_helps;
      advice[a].remedy = fmt::format("An M of {}", larger.table.locations);
    } else if (!wishes.empty() && helps(with_observers, observed)) {
      const auto used =
          std::ranges::find_if(wishes, [&](const Wish& wish) { return with_observers->uses(wish.term); });
      if (used == wishes.end()) continue;
      advice[a].cause = used->cause;
      advice[a].remedy = used->remedy;
    }
  }
}

}  // namespace

std::vector<Advice> advise(const Setting& setting, const Draft* draft, const verify::ConflictReport& report,
                           bool one_location) {
  if (report.tables.empty()) return {};
  const auto cost = [](const verify::ConflictReport::Row* row) {
    return row->weight * row->rates.false_conflicts.front();
  };
  std::vector<const verify::ConflictReport::Row*> costly;
  for (const verify::ConflictReport::Row& row : report.pairs) {
    if (cost(&row) > 0) costly.push_back(&row);
  }
  std::ranges::stable_sort(costly, std::greater(), cost);
  std::vector<Advice> found;
  std::vector<Suspicion> suspicions;
  for (const verify::ConflictReport::Row* row : costly) {
    const double rate = row->rates.false_conflicts.front();
    if (found.size() == most_advice || (rate < high_rate && !(one_location && row == costly.front())))
      continue;
    found.push_back({row->first, row->second, rate, "the search proved no finer table"});
    if (draft != nullptr) suspicions.push_back(suspicion_of(setting, *draft, found.back()));
  }
  if (draft != nullptr) try_remedies(setting, report, suspicions, found);
  return found;
}

std::string describe(const verify::Model& model, const Advice& advice) {
  return fmt::format(
      "{} and {}: {}.{}", model.methods[advice.first].name, model.methods[advice.second].name, advice.cause,
      advice.remedy.empty()
          ? ""
          : fmt::format(" {} would leave {}.", advice.remedy, verify::percent(advice.rate_after)));
}

}  // namespace proust::synth
