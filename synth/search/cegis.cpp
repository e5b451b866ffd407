#include "synth/search/cegis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include "synth/space/layout.hpp"
#include "verifier/base/text.hpp"
#include "verifier/workload/rates_report.hpp"

namespace proust::synth {
namespace {

constexpr std::size_t rounds_per_layout = 100;
constexpr std::size_t doubts_per_layout = 3;
constexpr std::size_t trials_per_kind = 6;
// In the steps of Sat::effort.
constexpr std::size_t effort_per_query = 500'000;
constexpr std::size_t effort_per_round = 30'000'000;
constexpr std::size_t effort_per_encoded_step = 10;

constexpr const char* out_of_effort = "the effort that a search may take";
constexpr const char* undecided_table = "a table that the solver could not decide";
constexpr const char* weakened_formula = "counterexamples that may not be real";

class Search {
 public:
  Search(const Problem& problem, const Narrator& narrator, Deadline deadline)
      : problem_(problem),
        model_(problem.model),
        space_(problem.space),
        demand_(problem.demand),
        narrator_(narrator),
        deadline_(deadline) {}

  SearchResult run() && {
    try {
      // A seed is nearly always sound and nearly always bettered, so it is proved only if it stays the best.
      if (failed_trials(problem_.seed).empty()) {
        best_ = fitted(problem_.seed, space_, demand_, model_.table.locations);
        narrator_.tell(fmt::format("the methods' reads and writes: {}", price(best_->cost)));
      }
      explore();
      if (best_ && !result_.best) prove_seed();
      // Where the solver is what stalls, more candidates would only stall it again.
      if (result_.best && result_.limits.contains(out_of_effort) && !result_.limits.contains(undecided_table))
        polish();
    } catch (const smt::SolverTimeout&) {
      result_.limits.insert("the time limit");
    }
    result_.counterexamples = lessons_.size();
    return std::move(result_);
  }

 private:
  void explore() {
    try_layout(problem_.seed.layout);
    search_layouts(1);
    // With too few locations for its independent parts, the search is a graph colouring, and slow.
    const std::size_t parts = std::min(independent_parts(), static_cast<std::size_t>(model_.table.locations));
    if (parts > 2) search_layouts(parts);
    for (const std::size_t fixed : {0U, 2U}) search_layouts(fixed);
    for (Cost reached{-1}; best_ && std::exchange(reached, best_->cost) != best_->cost;) {
      for (const Layout& layout : layouts_near(space_, best_->layout, model_.table.locations))
        try_layout(layout);
    }
  }

  void prove_seed() {
    const Critic::Findings findings = examine(*best_);
    if (findings.sound()) result_.best = best_;
    if (!findings.doubts.empty()) result_.limits.insert(undecided_table);
    if (findings.lessons.empty()) return;
    narrator_.tell("the table of the methods' reads and writes is not sound");
    best_.reset();
    result_.layouts.clear();
    explore();
  }

  // Where all rows at once are too many to choose well, those of one method are not.
  void polish() {
    limit_ = result_.effort + problem_.effort / 2;
    for (Cost reached{-1}; std::exchange(reached, best_->cost) != best_->cost;) {
      for (std::size_t m = 0; m < model_.methods.size() && result_.effort < limit_; ++m) {
        narrator_.tell(fmt::format("the rows of {} alone", model_.methods[m].name));
        Design rest = *best_;
        std::erase_if(rest.rows, [m](const Candidate& row) { return row.method == m; });
        std::vector<Candidate> candidates = candidates_for(space_, rest.layout);
        std::erase_if(candidates, [m](const Candidate& row) { return row.method != m; });
        complete(rest, std::move(candidates));
      }
    }
  }

  // The groups of methods that are linked by calls that do not commute.
  [[nodiscard]] std::size_t independent_parts() const {
    std::vector<std::set<std::size_t>> groups;
    for (const Lesson& lesson : lessons_) {
      if (lesson.clause == verify::Clause::stable) continue;
      std::set<std::size_t> merged{lesson.first.method, lesson.second.method};
      std::erase_if(groups, [&](const std::set<std::size_t>& group) {
        const bool linked = group.contains(lesson.first.method) || group.contains(lesson.second.method);
        if (linked) merged.insert(group.begin(), group.end());
        return linked;
      });
      groups.push_back(std::move(merged));
    }
    return groups.size();
  }

  // A layout of fixed locations alone holds every table that a smaller one does.
  [[nodiscard]] bool is_covered(const Layout& layout) const {
    const auto all_fixed = [](const Layout& regions) { return regions == Layout(regions.size()); };
    return layout.empty() || std::ranges::any_of(result_.layouts, [&](const Layout& other) {
             return other == layout ||
                    (all_fixed(layout) && all_fixed(other) && other.size() >= layout.size());
           });
  }

  [[nodiscard]] Cost bound() const {
    if (!best_) return {std::numeric_limits<std::int64_t>::max()};
    return best_->cost + Cost{.size = yields_to_a_tie_ ? 1 : 0};
  }

  [[nodiscard]] std::string price(const Cost& cost) const {
    return fmt::format("{} false conflicts, {:.2f} locations per call",
                       verify::percent(static_cast<double>(cost.false_conflicts) * demand_.grain),
                       static_cast<double>(cost.locations) / Cost::per_location);
  }

  void search_layouts(std::size_t fixed) {
    for (const Layout& layout : layouts_with(space_, fixed, model_.table.locations)) try_layout(layout);
  }

  void try_layout(const Layout& layout) {
    if (is_covered(layout)) return;
    if (result_.effort >= limit_) {
      result_.limits.insert(out_of_effort);
      return;
    }
    narrator_.tell(fmt::format("layout: {}", describe(layout)));
    complete({layout, {}}, candidates_for(space_, layout));
    result_.layouts.push_back(layout);
  }

  // Looks for rows among `candidates` that make `given` a sound table, and cheaper than the best.
  void complete(const Design& given, std::vector<Candidate> candidates) {
    Formula formula;
    Literals choices(given.rows.size(), Literal::constant(true));
    for (std::size_t c = 0; c < candidates.size(); ++c) choices.push_back(formula.fresh());
    candidates.insert(candidates.begin(), given.rows.begin(), given.rows.end());
    Encoding encoding(space_, given.layout, candidates, choices, formula);
    // A layout that has been begun may overdraw the effort, since half a search gains nothing.
    const std::size_t cut_off = limit_ + problem_.effort / 2;
    result_.effort += encoding.work(demand_) * effort_per_encoded_step;
    if (result_.effort > cut_off) return give_up(out_of_effort);
    const std::vector<Penalty> penalties = encoding.penalties(demand_);
    std::size_t taught = 0;
    std::size_t doubts = 0;
    std::size_t unanswered = lessons_.size();
    for (std::size_t round = 0; round < rounds_per_layout && result_.effort <= cut_off; ++round) {
      show_progress(given.layout);
      for (; taught < lessons_.size(); ++taught) formula.add({encoding.obeys(lessons_[taught])});
      const Minimum minimum = minimize(formula, choices, penalties, bound(), effort_per_round, deadline_);
      result_.effort += minimum.effort;
      Design design{given.layout, {}};
      for (std::size_t c = 0; minimum.chosen && c < candidates.size(); ++c) {
        if ((*minimum.chosen)[c]) design.rows.push_back(candidates[c]);
      }
      std::ranges::stable_sort(design.rows, {}, &Candidate::method);
      design = fitted(std::move(design), space_, demand_, model_.table.locations);
      const bool promising = minimum.chosen && design.cost < bound();
      tell_answers(promising ? &design : nullptr, std::exchange(unanswered, lessons_.size()));
      if (!promising) {
        narrator_.tell("  nothing here is cheaper than the best so far");
        return minimum.exact ? void() : give_up(out_of_effort);
      }
      narrator_.tell(fmt::format("  round {}: {}, {}", ++result_.rounds, count_of(design.rows.size(), "row"),
                                 price(design.cost)));
      const Critic::Findings findings = examine(design);
      if (findings.sound()) {
        narrator_.tell("  sound, and the best so far");
        result_.best = best_ = std::move(design);
        const auto is_reserved = [](const Region& region) { return !region.users.empty(); };
        yields_to_a_tie_ = given.rows.empty() && std::ranges::any_of(given.layout, is_reserved);
        return minimum.exact ? void() : give_up(out_of_effort);
      }
      if (!findings.lessons.empty()) continue;
      give_up(undecided_table);
      if (++doubts == doubts_per_layout) return;
      for (const auto& [first, second] : findings.doubts) {
        narrator_.tell(fmt::format("  the verifier cannot decide {} against {}", model_.methods[first].name,
                                   model_.methods[second].name));
        Literals changes;
        for (std::size_t c = 0; c < candidates.size(); ++c) {
          if (candidates[c].method == first || candidates[c].method == second)
            changes.push_back((*minimum.chosen)[c] ? !choices[c] : choices[c]);
        }
        formula.add(changes);
      }
    }
    give_up(out_of_effort);
  }

  void give_up(const char* limit) {
    narrator_.tell(fmt::format("  limited by {}", limit));
    result_.limits.insert(limit);
  }

  void show_progress(const Layout& layout) const {
    if (!narrator_.progress) return;
    narrator_.progress(fmt::format("trying {}; {}; best: {}", describe(layout),
                                   count_of(lessons_.size(), "counterexample"),
                                   best_ ? price(best_->cost) : "none yet"));
  }

  [[nodiscard]] bool obeys(const Design& design, const Lesson& lesson) const {
    return synth::obeys(design, space_, {&lesson, 1}).front();
  }

  // The trials that `design` fails, but only a few for each pair of methods and clause.
  [[nodiscard]] std::vector<Lesson> failed_trials(const Design& design) const {
    const std::vector<bool> passed = synth::obeys(design, space_, problem_.trials);
    std::map<std::tuple<std::size_t, std::size_t, verify::Clause>, std::size_t> taken;
    std::vector<Lesson> failed;
    for (std::size_t t = 0; t < passed.size(); ++t) {
      const Lesson& trial = problem_.trials[t];
      if (!passed[t] && ++taken[{trial.first.method, trial.second.method, trial.clause}] <= trials_per_kind)
        failed.push_back(trial);
    }
    return failed;
  }

  Critic::Findings examine(const Design& design) {
    Critic::Findings findings{failed_trials(design), {}};
    if (findings.sound()) findings = problem_.critic.examine(design, deadline_);
    result_.effort += findings.queries * effort_per_query;
    if (!findings.doubts.empty()) result_.effort += problem_.effort / doubts_per_layout;
    if (!findings.exact) result_.limits.insert(weakened_formula);
    // A witness that evaluation could not confirm may not refute the design, and would come back for ever.
    std::erase_if(findings.lessons, [&](const Lesson& lesson) {
      const bool idle = obeys(design, lesson);
      if (idle) findings.doubts.emplace_back(lesson.first.method, lesson.second.method);
      return idle;
    });
    lessons_.insert(lessons_.end(), findings.lessons.begin(), findings.lessons.end());
    return findings;
  }

  // Tells each lesson from `first` on, with the rows that make the new design obey it.
  void tell_answers(const Design* design, std::size_t first) const {
    for (const Lesson& lesson : std::span(lessons_).subspan(narrator_.story ? first : lessons_.size())) {
      narrator_.tell("    counterexample: " + lesson.story);
      if (design == nullptr) continue;
      Design needed = *design;
      for (std::size_t r = needed.rows.size(); r-- > 0;) {
        Design without = needed;
        without.rows.erase(without.rows.begin() + static_cast<std::ptrdiff_t>(r));
        if (obeys(without, lesson)) needed = std::move(without);
      }
      for (const Row& row : rows_of(space_, needed)) narrator_.tell("      row " + describe(model_, row));
      if (needed.rows.empty()) narrator_.tell("      the footprint no longer moves there");
    }
  }

  const Problem& problem_;
  const verify::Model& model_;
  const Space& space_;
  const Demand& demand_;
  const Narrator& narrator_;
  Deadline deadline_;
  std::size_t limit_ = problem_.effort;
  std::optional<Design> best_;   // Until there is a verified one, the seed.
  bool yields_to_a_tie_ = true;  // The seed's regions may be more than the table needs.
  std::vector<Lesson> lessons_;
  SearchResult result_;
};

}  // namespace

std::vector<Row> rows_of(const Space& space, const Design& design, std::int64_t first) {
  std::vector<Row> rows;
  for (const Candidate& candidate : design.rows)
    std::ranges::copy(rows_of(space, design.layout, candidate, first), std::back_inserter(rows));
  return rows;
}

SearchResult search(const Problem& problem, const Narrator& narrator, Deadline deadline) {
  return Search(problem, narrator, deadline).run();
}

}  // namespace proust::synth
