#include "verifier/check/attack.hpp"

#include <algorithm>
#include <set>

#include "verifier/model/samples.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t largest_sort = 3;
constexpr std::size_t calls_per_method = 3;
constexpr std::size_t call_pairs_per_effort = 4000;
constexpr std::size_t most_states_per_effort = 48;
// For each pair of calls; some tables are listed location by location.
constexpr std::size_t listings_per_effort = 64;
constexpr std::size_t draws_per_state = 12;
constexpr std::size_t most_failed_runs = 12;  // A run that finds no outcome has searched long for one.

class Attack {
 public:
  Attack(const Model& model, const Table& table, const std::function<bool(const Claim&)>& wanted,
         Deadline deadline)
      : model_(model),
        table_(table),
        wanted_(wanted),
        deadline_(deadline),
        samples_(model),
        executor_(model),
        failed_runs_(model.methods.size()) {
    Terms formulas{model.axioms, model.invariant, model.same_state};
    for (std::size_t m = 0; m < model.methods.size(); ++m) {
      listers_.emplace_back(Footprint(model, table, m));
      formulas = smt::concat(smt::concat(formulas, model.methods[m].args), {model.methods[m].relation});
      formulas.insert(formulas.end(), table.methods[m].by_mode.begin(), table.methods[m].by_mode.end());
    }
    sorts_ = smt::declared_sorts(formulas);
    std::set<const smt::Function*> seen;
    for (const Term part : smt::subterms(formulas)) {
      if (part.is(smt::Op::Apply) && seen.insert(part->function).second) applications_.push_back(part);
    }
  }

  std::map<Claim, Counterexample> run(std::size_t effort) && {
    most_listings_ =
        effort * listings_per_effort * std::max(call_pairs_per_effort, listers_.size() * listers_.size());
    std::size_t call_pairs = 0;
    for (std::size_t round = 0; round < effort * most_states_per_effort && !deadline_.passed(); ++round) {
      if (round >= largest_sort && call_pairs > effort * call_pairs_per_effort) break;
      if (!draw_constants(round) || !draw_state(round)) continue;
      const std::vector<Step> steps = first_steps();
      for (const Step& m : steps) {
        for (const Step& n : steps) {
          if (!deadline_.passed()) examine(m, n);
        }
      }
      call_pairs += steps.size() * steps.size();
      if (!steps.empty()) reached_ = steps[samples_.below(steps.size())].outcome.state;
    }
    return std::move(found_);
  }

 private:
  struct Step {
    Call call;
    Outcome outcome;
    Accesses footprint;
  };

  Values draw(const Terms& variables) {
    Values values = samples_.draw(variables);
    for (Value& value : values) value = fitted(value, world_.universe());
    return values;
  }

  bool draw_constants(std::size_t round) {
    constexpr std::size_t rows_per_function = 6;
    smt::Universe universe;
    // First all the sorts have one size, and later each has its own.
    for (const smt::Sort sort : sorts_)
      universe.emplace(sort,
                       1 + (round < 2 * largest_sort ? round % largest_sort : samples_.below(largest_sort)));
    for (std::size_t tries = 0; tries < draws_per_state; ++tries) {
      world_ = smt::Interpretation(universe);
      for (const Term application : applications_) {
        for (std::size_t row = 0; row < (application->args.empty() ? 1 : rows_per_function); ++row) {
          const Values operands = draw(application->args);
          world_.set_result(application, operands, draw({application}).front());
        }
      }
      executor_.set_constants(world_);
      if (executor_.holds(model_.axioms, {}, {}) == true) return true;
    }
    return false;
  }

  // A strong invariant is seldom met by chance, so the zero state and a state reached earlier are tried too.
  bool draw_state(std::size_t round) {
    const auto accept = [this](Values state) {
      for (Value& value : state) value = fitted(value, world_.universe());
      state_ = std::move(state);
      return executor_.holds(model_.invariant, model_.state, state_) == true;
    };
    if (round % 2 == 1 && reached_ && accept(*reached_)) return true;
    for (std::size_t tries = 0; tries < draws_per_state; ++tries) {
      if (accept(draw(model_.state))) return true;
    }
    return (reached_ && accept(*reached_)) || accept(evaluate(model_.state, world_));
  }

  std::optional<Step> step(const Values& state, const Call& call) {
    std::size_t& failed = failed_runs_[call.method];
    if (failed == most_failed_runs || listings_ + listers_[call.method].cost() > most_listings_)
      return std::nullopt;
    try {
      if (std::optional<Outcome> outcome = executor_.run(state, call)) {
        world_.set(model_.state, state);
        world_.set(model_.methods[call.method].args, call.args);
        world_.set(model_.methods[call.method].results, outcome->results);
        listings_ += listers_[call.method].cost();
        return Step{call, std::move(*outcome), listers_[call.method](world_)};
      }
    } catch (const smt::NotEvaluable&) {  // As good as no outcome.
    }
    ++failed;
    return std::nullopt;
  }

  std::vector<Step> first_steps() {
    std::vector<Step> steps;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      std::set<Values> arguments;
      for (std::size_t i = 0; i < calls_per_method; ++i) arguments.insert(draw(model_.methods[m].args));
      for (const Values& args : arguments) {
        if (std::optional<Step> taken = step(state_, {m, args})) steps.push_back(std::move(*taken));
      }
    }
    return steps;
  }

  std::optional<Step> after(const Step& earlier, const Step& later) {
    return earlier.outcome.state == state_ ? later : step(earlier.outcome.state, later.call);
  }

  void examine(const Step& m, const Step& n) {
    const auto is_open = [&](Clause clause) {
      const Claim claim{m.call.method, n.call.method, clause};
      return wanted_(claim) && !found_.contains(claim);
    };
    if (std::ranges::none_of(all_clauses, is_open)) return;
    const std::optional<Step> n_second = after(m, n);
    if (!n_second) return;
    const bool conflicts_before = conflict(m.footprint, n.footprint);
    const bool conflicts_after = conflict(m.footprint, n_second->footprint);
    if (conflicts_before && conflicts_after) return;
    const std::optional<Step> m_second = after(n, m);
    if (!m_second) return;
    const Values& end = n_second->outcome.state;
    const bool differ =
        m.outcome.results != m_second->outcome.results || n.outcome.results != n_second->outcome.results ||
        (end != m_second->outcome.state && executor_.same(end, m_second->outcome.state) == false);
    for (const Clause clause : all_clauses) {
      const bool broken =
          clause == Clause::stable
              ? n.footprint != n_second->footprint
              : differ && !(clause == Clause::same_state ? conflicts_before : conflicts_after);
      if (broken && is_open(clause)) record(clause, m, *n_second, n, *m_second);
    }
  }

  void record(Clause clause, const Step& m, const Step& n_second, const Step& n, const Step& m_second) {
    const Pair pair(model_, m.call.method, n.call.method);
    smt::Interpretation witness = world_;
    witness.set(pair.state, state_);
    witness.set(pair.first_args, m.call.args);
    witness.set(pair.second_args, n.call.args);
    witness.set(pair.forward.middle, m.outcome.state);
    witness.set(pair.forward.first_results, m.outcome.results);
    witness.set(pair.forward.end, n_second.outcome.state);
    witness.set(pair.forward.second_results, n_second.outcome.results);
    witness.set(pair.backward.middle, n.outcome.state);
    witness.set(pair.backward.second_results, n.outcome.results);
    witness.set(pair.backward.end, m_second.outcome.state);
    witness.set(pair.backward.first_results, m_second.outcome.results);
    if (auto example = to_counterexample(pair, table_, clause, {smt::Status::Sat, witness, true}, executor_))
      found_.emplace(Claim{pair.first, pair.second, clause}, std::move(*example));
  }

  const Model& model_;
  const Table& table_;
  const std::function<bool(const Claim&)>& wanted_;
  Deadline deadline_;
  Samples samples_;
  Executor executor_;
  std::vector<std::size_t> failed_runs_;
  std::vector<AccessLister> listers_;
  std::size_t listings_ = 0;
  std::size_t most_listings_ = 0;
  std::vector<smt::Sort> sorts_;
  Terms applications_;  // One of each declared constant and function.
  smt::Interpretation world_;
  Values state_;
  std::optional<Values> reached_;
  std::map<Claim, Counterexample> found_;
};

}  // namespace

std::map<Claim, Counterexample> attack_table(const Model& model, const Table& table,
                                             const std::function<bool(const Claim&)>& wanted,
                                             std::size_t effort, Deadline deadline) {
  return Attack(model, table, wanted, deadline).run(effort);
}

}  // namespace proust::verify
