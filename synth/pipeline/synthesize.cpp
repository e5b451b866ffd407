#include "synth/pipeline/synthesize.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "synth/emit/smt2/smt2.hpp"
#include "synth/emit/table/decompose.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/model_check.hpp"
#include "verifier/check/table_check.hpp"
#include "verifier/model/load.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/workload/read_only.hpp"

namespace proust::synth {
namespace {

using verify::Verdict;

constexpr std::size_t lanes = verify::Sample::lanes;

// The rest is for the final proof, which takes about as long under a short limit as under a long one.
Deadline search_share_of(Deadline deadline) {
  const Deadline::Seconds all = deadline.remaining();
  return deadline.within(all - std::clamp(Deadline::Seconds(1), all / 5, all / 2));
}

bool has_table(const verify::Model& model) {
  return std::ranges::any_of(model.table.methods, [](const verify::LocationFunctions& functions) {
    return !std::ranges::all_of(functions.by_mode, &Term::is_false);
  });
}

std::string origin_of(Standing standing, const std::string& layout) {
  return fmt::format("{}: {}.",
                     standing == Standing::optimal      ? "Optimal within the search space"
                     : standing == Standing::best_found ? "The best found, not proved optimal"
                                                        : "The best found before the search timed out",
                     layout);
}

class Pipeline {
 public:
  Pipeline(const verify::Model& model, const Request& request)
      : model_(model),
        request_(request),
        pool_(request.backends, lanes),
        search_deadline_(search_share_of(request.deadline)),
        status_(check_model(model, pool_, search_deadline_)),
        pure_(pure_methods(model, pool_, search_deadline_)) {
    std::erase_if(model_.observers, [this](const verify::Observer& observer) {
      return std::ranges::count(status_.unfit_observers, observer.name) > 0;
    });
    result_.table = {.locations = model.table.locations,
                     .guarantee = request.guarantee,
                     .assumptions = status_.assumptions};
    result_.solver_versions = pool_.decider().versions(search_deadline_);
  }

  Synthesis synthesize() && {
    if (!status_.undecided.empty()) {
      result_.warnings.push_back(doubts_about_model());
    } else if (search_table() && holds_when_read_back()) {
      return finish("synthesized");
    } else {
      result_.table.rows = rows_of(model_, single_lock(model_, 1, pure_));
      set_origin(Standing::best_found, "one read-write lock");
      if (holds_when_read_back()) return finish("synthesized");
    }
    result_.table.rows = exclusive_lock(model_, request_.guarantee).table.rows;
    set_origin(Standing::best_found, "one exclusive lock");
    return finish("synthesized");
  }

  Synthesis adopt() && {
    if (!status_.undecided.empty()) throw TableRejected(doubts_about_model(), false);
    const verify::TableResult checked = check_table(model_, model_.table, pool_, request_.deadline);
    const Verdict verdict = checked.verdict(request_.guarantee);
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
    if (!holds_when_read_back())
      throw TableRejected("the rows of the model's table could not be verified in time", false);
    take_sample();
    return finish("this table");
  }

 private:
  void tell(const std::string& line) const {
    if (request_.narrator.story) request_.narrator.story(line);
  }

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
    return attempt("sample the workload",
                   [this] { sample_.emplace(model_, request_.workload, pure_, pool_, search_deadline_); });
  }

  bool search_table() {
    if (!take_sample()) return false;
    const Space space =
        derive_space(model_, request_.workload, pure_, request_.updates, pool_, search_deadline_);
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      const auto text = [&](Term term) { return to_string(with_observer_calls(model_, m, term)); };
      tell(fmt::format(
          "{}: predicates [{}], keys [{}]", model_.methods[m].name,
          join(space.methods[m].predicates, ", ", text),
          join(space.methods[m].keys, ", ", [&](const MethodSpace::Key& key) { return text(key.term); })));
    }
    Demand demand;
    if (!attempt("price the workload",
                 [&] { demand = measure_demand(model_, space, *sample_, search_deadline_); }))
      return false;
    const SearchResult found =
        search(model_, space, demand, request_.guarantee, pool_, request_.narrator, search_deadline_);
    for (const Layout& layout : found.layouts) result_.layouts_searched.push_back(describe(layout));
    result_.rounds = found.rounds;
    result_.counterexamples = found.counterexamples;
    if (!found.best) return false;
    result_.table.rows = rows_of(model_, space, *found.best);
    const bool optimal = found.quality == SearchResult::Quality::optimal;
    set_origin(optimal ? Standing::optimal : Standing::best_found, describe(found.best->layout));
    return true;
  }

  void set_origin(Standing standing, const std::string& layout) {
    result_.standing =
        standing != Standing::optimal && search_deadline_.passed() ? Standing::timed_out : standing;
    result_.table.origin = origin_of(result_.standing, layout);
  }

  [[nodiscard]] std::string doubts_about_model() const {
    return fmt::format("{} of the model stayed undecided, the first being: {}",
                       count_of(status_.undecided.size(), "check"), status_.undecided.front());
  }

  // The proof that counts: of the text that the user gets, with new terms and new solver processes.
  bool holds_when_read_back() {
    if (request_.deadline.passed()) return false;
    const verify::Model copy = load_model(
        verify::read_document({model_.name + " (with the new table)", to_smt2(model_, result_.table)}));
    smt::Pool pool(request_.backends, lanes);
    const verify::TableResult checked = check_table(copy, copy.table, pool, request_.deadline);
    const Verdict verdict = checked.verdict(request_.guarantee);
    const auto is_overruled = [](const verify::PairResult& pair) {
      return std::ranges::any_of(pair.clauses, &verify::ClauseResult::overruled);
    };
    if (verdict == Verdict::unsound && std::ranges::any_of(checked.pairs, is_overruled)) {
      result_.warnings.emplace_back(
          "a table that the solver proved is withheld, because a small instance breaks it");
      return false;
    }
    if (verdict == Verdict::unsound)
      throw std::logic_error("internal fault: the table failed its final verification, and is withheld");
    if (verdict == Verdict::undecided)
      result_.warnings.emplace_back(
          "a better table is withheld, because its final verification is undecided");
    tell(fmt::format("verified from scratch at M = {}: {}", copy.table.locations, to_string(verdict)));
    return verdict == Verdict::sound;
  }

  Synthesis finish(const std::string& name) {
    const verify::Table table = table_of(model_, model_.table.locations, result_.table.rows);
    result_.table.read_only_unless_modifying =
        read_only_unless_modifying(model_, table, pool_, request_.deadline);
    std::vector<verify::NamedTable> tables{{name, table}};
    if (has_table(model_) && result_.standing != Standing::hand_written)
      tables.push_back({"input", model_.table});
    tables.push_back({"single lock", single_lock(model_, table.locations, pure_)});
    if (sample_)
      attempt("measure the false conflicts",
              [&] { result_.conflicts = measure_conflicts(model_, tables, *sample_, request_.deadline); });
    return std::move(result_);
  }

  verify::Model model_;
  const Request& request_;
  smt::Pool pool_;
  Deadline search_deadline_;
  verify::ModelStatus status_;
  std::vector<bool> pure_;
  std::optional<verify::Sample> sample_;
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

Synthesis synthesize(const verify::Model& model, const Request& request) {
  return Pipeline(model, request).synthesize();
}
Synthesis adopt_table(const verify::Model& model, const Request& request) {
  return Pipeline(model, request).adopt();
}

}  // namespace proust::synth
