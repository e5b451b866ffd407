#include "synth/pipeline/synthesize.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/table/decompose.hpp"
#include "synth/pipeline/final_proof.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/table_check.hpp"
#include "verifier/workload/rates_report.hpp"
#include "verifier/workload/read_only.hpp"

namespace proust::synth {
namespace {

using verify::Verdict;

constexpr std::string_view synthesized = "synthesized";
constexpr double rounding = 1e-9;
constexpr const char* unproved = "a better table that failed to be proved from scratch";

// The rest is for the final proof, which takes about as long under a short limit as under a long one.
Deadline search_share_of(Deadline deadline) {
  const Deadline::Seconds all = deadline.remaining();
  return deadline.within(all - std::clamp(Deadline::Seconds(1), all / 5, all / 2));
}

std::string origin_of(Standing standing, const std::string& layout,
                      const std::set<std::string>& limits = {}) {
  return fmt::format(
      "{}: {}.{}",
      standing == Standing::optimal      ? "Optimal within the search space"
      : standing == Standing::best_found ? "The best found, not proved optimal"
                                         : "The best found before the search timed out",
      layout,
      limits.empty() ? "" : " The search was limited by " + printable(join(limits, ", and by ")) + ".");
}

class Pipeline {
 public:
  Pipeline(const verify::CheckedModel& checked, const Request& request)
      : checked_(checked),
        model_(checked.model()),
        request_(request),
        pool_(request.backends, verify::Sample::lanes),
        search_deadline_(search_share_of(request.deadline)),
        status_(checked.status()) {
    if (checked.lost_invariant() && status_.undecided.empty())
      result_.warnings.push_back("the invariant is not used, since " + doubts_about_model());
    pure_ = pure_methods(model_, pool_, search_deadline_);
    std::erase_if(model_.observers, [this](const verify::Observer& observer) {
      return std::ranges::count(status_.unfit_observers, observer.name) > 0;
    });
    result_.table = {.locations = model_.table.locations,
                     .guarantee = request.guarantee,
                     .assumptions = status_.assumptions};
    result_.solver_versions = pool_.decider().versions(search_deadline_);
  }

  Synthesis synthesize() && {
    if (!status_.undecided.empty()) {
      result_.warnings.push_back(doubts_about_model());
    } else {
      search_table();
    }
    if (!draft_) fall_back_on_a_lock();
    measure(synthesized);
    if (status_.undecided.empty()) prefer_a_cheaper_input();
    if (draft_) result_.regions = regions_of(model_, *draft_);
    if (result_.standing != Standing::hand_written) add_advice();
    return finish();
  }

  Synthesis adopt() && {
    if (!status_.undecided.empty()) throw TableRejected(doubts_about_model(), false);
    const verify::TableResult checked =
        check_table(checked_, model_.table, pool_, request_.deadline, request_.guarantee);
    const Verdict verdict = checked.verdict(request_.guarantee);
    if (verdict == Verdict::undecided && checked.model_in_doubt)
      throw TableRejected(doubts_about_model(), false);
    for (const verify::PairResult& pair : checked.pairs) {
      if (verdict == Verdict::sound || pair.verdict(request_.guarantee) != verdict) continue;
      throw TableRejected(
          fmt::format(
              "the model's table is {} for {} against {} under the {} guarantee; proust-verify shows why",
              to_string(verdict), model_.methods[pair.first].name, model_.methods[pair.second].name,
              to_string(request_.guarantee)),
          verdict == Verdict::unsound);
    }
    result_.standing = Standing::hand_written;
    result_.table.rows = rows_of(model_, model_.table);
    result_.table.origin = "The model's own table, unchanged.";
    if (!passes_final_proof(request_.deadline))
      throw TableRejected("the rows of the model's table could not be verified in time", false);
    take_sample();
    measure("this table");
    return finish();
  }

 private:
  // Runs a step that the answer can do without. False if it failed.
  template <class Step>
  bool attempt(std::string_view what, Step step) {
    try {
      step();
      return true;
    } catch (const smt::SolverFailure& failure) {
      result_.warnings.push_back(fmt::format("could not {}: {}", what, failure.what()));
    } catch (const smt::NotEvaluable& failure) {
      result_.warnings.push_back(fmt::format("could not {}: {}", what, failure.what()));
    }
    return false;
  }

  bool take_sample() {
    return attempt("sample the workload", [this] {
      sample_.emplace(model_, request_.workload, pure_, pool_, search_deadline_);
      std::ranges::copy(sample_->unreached(), std::back_inserter(result_.warnings));
    });
  }

  // Leaves a draft only if its table has passed the final proof.
  void search_table() {
    Draft& draft = draft_.emplace(model_, request_, pure_, pool_, search_deadline_);
    const std::vector<Row> first_rows = draft.rows();
    if (take_sample()) attempt("price the workload", [&] { draft.improve(*sample_); });
    result_.layouts_searched = draft.tally().layouts;
    result_.rounds = draft.tally().rounds;
    result_.counterexamples = draft.tally().counterexamples;
    const auto holds = [&](Deadline deadline) {
      result_.table.rows = draft.rows();
      set_origin(draft.layout_text());
      if (draft.proved()) return passes_final_proof(deadline);
      // A seed follows the form of the model's formulas, which may mislead.
      return !deadline.passed() && final_proof(deadline).verdict(request_.guarantee) == Verdict::sound;
    };
    result_.limits = draft.tally().limits;
    if (draft.rows() != first_rows) {
      if (holds(request_.deadline.within(request_.deadline.remaining() * 3 / 4))) return;
      draft.retreat();
      result_.limits.insert(unproved);
    }
    if (!holds(request_.deadline)) draft_.reset();
  }

  void fall_back_on_a_lock() {
    result_.table.rows = rows_of(model_, single_lock(model_, 1, pure_));
    result_.limits.insert(status_.undecided.empty() ? unproved : "checks of the model that stayed undecided");
    set_origin("one read-write lock");
    if (status_.undecided.empty() ? passes_final_proof(request_.deadline) : holds_if_the_model_is_right())
      return;
    result_.table.rows = exclusive_lock(model_, request_.guarantee).table.rows;
    set_origin("one exclusive lock");
  }

  bool holds_if_the_model_is_right() {
    if (request_.deadline.passed() ||
        check_read_back(checked_, result_.table, request_, request_.deadline)
                .verdict_if_model_is_right(request_.guarantee) != Verdict::sound)
      return false;
    std::ranges::copy(status_.undecided, std::back_inserter(result_.table.assumptions));
    return true;
  }

  // Where the two cannot be compared, a table that someone wrote is the better guess.
  void prefer_a_cheaper_input() {
    if (!has_input_table(model_)) return;
    std::string reason = "could not be compared with the best found";
    if (result_.conflicts && result_.conflicts->left_out.empty()) {
      const double found = result_.conflicts->overall.false_conflicts.at(0);
      const double own = result_.conflicts->overall.false_conflicts.at(1);
      if (own >= found * (1 - rounding)) return;
      reason = fmt::format("cheaper than the best found: {} false conflicts against {}", verify::percent(own),
                           verify::percent(found));
    } else if (result_.standing == Standing::optimal) {
      return;
    }
    std::optional<std::vector<Row>> rows =
        cheaper_input_rows(checked_, result_.table, request_, result_.warnings);
    if (!rows) return;
    result_.table.rows = std::move(*rows);
    draft_.reset();
    result_.standing = Standing::hand_written;
    result_.table.origin = fmt::format("The model's own table, which is proved and {}.", reason);
    measure(synthesized);
  }

  void add_advice() {
    if (!result_.conflicts) return;
    const std::vector<Row>& rows = result_.table.rows;
    const bool one_location = std::ranges::all_of(rows, [&rows](const Row& row) {
      return row.first.is(smt::Op::Literal) && row.first == rows.front().first && row.last == row.first;
    });
    result_.advice = advise({model_, request_, pure_, pool_, *sample_, search_deadline_},
                            draft_ ? &*draft_ : nullptr, *result_.conflicts, one_location);
    // A table that uses one of many locations is a surprise, so its header says why.
    if (one_location && model_.table.locations > 1 && result_.standing == Standing::optimal &&
        !result_.advice.empty())
      result_.table.origin +=
          " Most false conflicts are of " + printable(describe(model_, result_.advice.front()));
  }

  void set_origin(const std::string& layout) {
    result_.standing = result_.limits.empty()      ? Standing::optimal
                       : search_deadline_.passed() ? Standing::timed_out
                                                   : Standing::best_found;
    result_.table.origin = origin_of(result_.standing, layout, result_.limits);
  }

  [[nodiscard]] std::string doubts_about_model() const {
    const std::vector<std::string>& undecided = checked_.status_as_written().undecided;
    return fmt::format("{} of the model stayed undecided, the first being: {}",
                       count_of(undecided.size(), "check"), undecided.front());
  }

  verify::TableResult final_proof(Deadline deadline) {
    verify::TableResult checked = check_read_back(checked_, result_.table, request_, deadline);
    result_.solver_versions.insert(checked.solver_versions.begin(), checked.solver_versions.end());
    request_.narrator.tell(fmt::format("verified from scratch at M = {}: {}", result_.table.locations,
                                       to_string(checked.verdict(request_.guarantee))));
    return checked;
  }

  bool passes_final_proof(Deadline deadline) {
    return !deadline.passed() && holds_again(final_proof(deadline), request_.guarantee, result_.warnings);
  }

  void measure(std::string_view name) {
    const verify::Table table = table_of(model_, model_.table.locations, result_.table.rows);
    std::vector<verify::NamedTable> tables{{std::string(name), table}};
    if (has_input_table(model_) && name == synthesized) tables.push_back({"input", model_.table});
    tables.push_back({"single lock", single_lock(model_, table.locations, pure_)});
    result_.conflicts.reset();
    if (sample_)
      attempt("measure the false conflicts",
              [&] { result_.conflicts = measure_conflicts(model_, tables, *sample_, request_.deadline); });
    if (result_.conflicts) result_.conflicts->basis.unreached.clear();  // They are among the warnings.
  }

  Synthesis finish() {
    result_.table.read_only_unless_modifying = read_only_unless_modifying(
        model_, table_of(model_, model_.table.locations, result_.table.rows), pool_, request_.deadline);
    result_.solver_versions.merge(pool_.versions(request_.deadline));
    return std::move(result_);
  }

  const verify::CheckedModel& checked_;
  verify::Model model_;  // Without the observers that no table can use.
  const Request& request_;
  smt::Pool pool_;
  Deadline search_deadline_;
  const verify::ModelStatus& status_;
  std::vector<bool> pure_;
  std::optional<verify::Sample> sample_;
  std::optional<Draft> draft_;
  Synthesis result_;
};

}  // namespace

std::string_view to_string(Standing standing) {
  switch (standing) {
    case Standing::optimal: return "optimal";
    case Standing::best_found: return "best-found";
    case Standing::timed_out: return "timed-out";
    default: return "hand-written";
  }
}

Synthesis exclusive_lock(const verify::Model& model, verify::Guarantee guarantee) {
  const std::vector<bool> none(model.methods.size());
  return {{model.table.locations, guarantee, rows_of(model, single_lock(model, 1, none)), none,
           origin_of(Standing::timed_out, "one exclusive lock")}};
}

Synthesis synthesize(const verify::CheckedModel& model, const Request& request) {
  return Pipeline(model, request).synthesize();
}
Synthesis adopt_table(const verify::CheckedModel& model, const Request& request) {
  return Pipeline(model, request).adopt();
}

}  // namespace proust::synth
