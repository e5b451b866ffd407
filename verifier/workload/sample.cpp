#include "verifier/workload/sample.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "verifier/workload/call_source.hpp"
#include "verifier/workload/coverage.hpp"
#include "verifier/workload/guarded_ranges.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t runs = Sample::lanes;
constexpr std::size_t most_states_per_run = 128;
constexpr std::size_t least_states_per_run = 4;
constexpr std::size_t most_labels = 4'200'000;
// In the steps of Executor::effort.
constexpr std::size_t effort_per_run = 8'000'000;
constexpr std::size_t effort_per_call = 20'000;
constexpr std::size_t effort_per_stratification = 12'000'000;  // In each lane.

void expect_time_left(Deadline deadline) {
  if (deadline.passed()) throw smt::SolverTimeout();
}

// For one step of the sampling. The rest is for what the sample serves.
Deadline time_share(Deadline deadline) { return deadline.within(deadline.remaining() / 4); }

std::size_t usual_calls_per_state(const Model& model) {
  return std::clamp<std::size_t>(170 / model.methods.size(), 4, 24);
}

std::size_t states_per_run(const Model& model) {
  const std::size_t calls = usual_calls_per_state(model) * model.methods.size();
  const std::size_t labels_per_state = calls * (calls + usual_calls_per_state(model)) / 2;
  return std::clamp(most_labels / runs / labels_per_state, least_states_per_run, most_states_per_run);
}

// How far the next of `left` tasks may go. It gets more than an even share, since most tasks need less.
std::size_t limit_for_next(std::size_t spent, std::size_t limit, std::size_t left) {
  return spent + (limit - std::min(spent, limit)) * 4 / (left + 3);
}

// A step that visits all of 0..count-1, in an order that spreads every prefix over the whole range.
std::size_t spreading_step(std::size_t count) {
  auto step = static_cast<std::size_t>(static_cast<double>(count) * 0.618) + 1;
  while (std::gcd(step, count) != 1) ++step;
  return step;
}

}  // namespace

std::optional<bool> commute(Executor& executor, const Values& state, const Call& first, const Call& second) {
  const std::optional<Outcome> first_alone = executor.run(state, first);
  const std::optional<Outcome> second_alone = executor.run(state, second);
  if (!first_alone || !second_alone) return std::nullopt;
  const auto second_later =
      first_alone->state == state ? second_alone : executor.run(first_alone->state, second);
  if (!second_later) return std::nullopt;
  if (second_later->results != second_alone->results) return false;
  const auto first_later =
      second_alone->state == state ? first_alone : executor.run(second_alone->state, first);
  if (!first_later) return std::nullopt;
  if (first_later->results != first_alone->results) return false;
  if (first_later->state == second_later->state) return true;
  return executor.same(first_later->state, second_later->state);
}

Sample::Sample(const Model& model, Workload workload, std::vector<bool> pure, smt::Pool& pool,
               Deadline deadline)
    : model_(model),
      workload_(std::move(workload)),
      pure_(std::move(pure)),
      pool_(pool),
      independent_(model),
      start_(find_start(model, workload_, pool.decider(), deadline)) {
  follow_guards();
  std::vector<Walk> walks(runs);
  const Deadline share = time_share(deadline);
  pool.for_each(runs,
                [&](std::size_t run, smt::Decider& decider) { walks[run] = walk(run, decider, share); });
  expect_time_left(deadline);
  for (std::size_t run = 0; run < runs; ++run) {
    const auto& [visited, calls] = walks[run];
    states_.insert(states_.end(), visited.begin(), visited.end());
    for (std::size_t s = 0; s < visited.size(); ++s)
      stretch_of_.push_back(run * stretches + s * stretches / visited.size());
    if (calls) cut_short_at_ = std::min(*calls, cut_short_at_.value_or(*calls));
  }
  draw_situations();
  unreached_ = unreached_cases(model, *this, pool.decider(), time_share(deadline));
}

void Sample::follow_guards() {
  const Workload given = workload_;
  workload_ = within_guards(model_, given, start_.constants);
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    const Method& method = model_.methods[m];
    for (std::size_t a = 0; a < method.args.size(); ++a) {
      const std::optional<Offset>& offset = workload_.offsets[m][a];
      const std::optional<KeyRange> range = offset ? offset->range : workload_.arguments[m][a];
      if (!range || given.arguments[m][a]) continue;
      guarded_ranges_.push_back({method.name + "." + method.args[a]->text,
                                 fmt::format("{} to {}{}", range->low, range->high,
                                             offset ? " above " + method.args[offset->base]->text : "")});
    }
  }
}

Sample::Sample(const Sample& whole, const Model& part, const std::vector<std::size_t>& methods,
               const std::vector<std::size_t>& components)
    : model_(part),
      workload_(restricted(whole.workload_, methods)),
      pool_(whole.pool_),
      independent_(part),
      start_(whole.start_),
      cut_short_at_(whole.cut_short_at_),
      stretch_of_(whole.stretch_of_) {
  const auto projected = [&components](const Values& state) {
    Values own;
    for (const std::size_t c : components) own.push_back(state[c]);
    return own;
  };
  for (const std::size_t m : methods) pure_.push_back(whole.pure_[m]);
  start_.state = projected(start_.state);
  std::ranges::transform(whole.states_, std::back_inserter(states_), projected);
  draw_situations();
}

// Where there are fewer states than usual, each gets more calls, so that rare collisions still show.
void Sample::draw_situations() {
  constexpr double most_growth = 4;
  const double shortfall =
      static_cast<double>(runs * states_per_run(model_)) / static_cast<double>(states_.size());
  const auto calls_per_state = static_cast<std::size_t>(static_cast<double>(usual_calls_per_state(model_)) *
                                                        std::clamp(std::sqrt(shortfall), 1.0, most_growth));
  CallSource source(model_, workload_, runs);
  for (std::size_t method = 0; method < model_.methods.size(); ++method) {
    std::vector<Situation>& situations = situations_.emplace_back();
    const std::size_t count = model_.methods[method].args.empty() ? 1 : calls_per_state;
    for (const Values& state : states_) {
      for (std::size_t i = 0; i < count; ++i) situations.push_back({&state, source.call_of(method)});
    }
  }
}

void Sample::find_results(std::size_t method, Deadline deadline) {
  std::vector<Situation>& situations = situations_[method];
  Values zeros;
  for (const Term result : model_.methods[method].results) zeros.push_back(Value::zero(result->sort));
  pool_.for_each(runs, [&](std::size_t share, smt::Decider& decider) {
    Executor executor(model_, start_.constants, decider, deadline);
    for (std::size_t s = share; s < situations.size(); s += runs) {
      if (!situations[s].results.empty()) continue;
      const std::optional<Outcome> outcome = executor.run(*situations[s].state, situations[s].call);
      expect_time_left(deadline);
      situations[s].results = outcome ? outcome->results : zeros;
    }
  });
}

void Sample::bind(const Situation& situation, smt::Interpretation& values) const {
  const Method& method = model_.methods[situation.call.method];
  values.set(model_.state, *situation.state);
  values.set(method.args, situation.call.args);
  if (!situation.results.empty()) values.set(method.results, situation.results);
}

// Samples at square-number intervals: the early states, where an object is still near empty, are the ones
// that differ most, and an even spacing could miss them altogether.
Sample::Walk Sample::walk(std::size_t run, smt::Decider& decider, Deadline deadline) const {
  CallSource source(model_, workload_, run);
  CallSource probes(model_, workload_, runs + 1 + run);
  Executor executor(model_, start_.constants, decider, deadline);
  Values state = start_.state;
  std::size_t made = 0;
  const auto spent = [&](std::size_t effort) { return executor.effort() >= effort || deadline.passed(); };
  const auto step = [&](const std::vector<double>& mix) {
    ++made;
    const Call call = source.call_from(mix);
    if (pure_[call.method]) return;
    if (std::optional<Outcome> outcome = executor.run(state, call)) state = std::move(outcome->state);
  };
  // The walk skips read-only methods, but they count here, as they may be slow to run in a large state.
  const auto cost_of_a_call = [&] {
    const std::size_t before = executor.effort();
    for (std::size_t m = 0; m < model_.methods.size(); ++m) executor.run(state, probes.call_of(m));
    return (executor.effort() - before) / model_.methods.size();
  };
  while (made < workload_.warmup_calls && !spent(effort_per_run / 2)) step(workload_.warmup_mix);
  const std::size_t warmed = made;
  const std::size_t wanted = states_per_run(model_);
  const std::size_t affordable = std::max(effort_per_call, 2 * cost_of_a_call());
  Walk result{{state}, std::nullopt};
  while (result.states.size() < wanted) {
    const std::size_t kept = result.states.size();
    const std::size_t due = warmed + workload_.calls * kept * kept / (wanted * wanted);
    while (made < due && !spent(effort_per_run)) step(workload_.mix);
    result.states.push_back(state);
    if (spent(effort_per_run) || cost_of_a_call() > affordable) break;
  }
  if (warmed < workload_.warmup_calls || (result.states.size() < wanted && workload_.calls > 0))
    result.cut_short_at = made;
  return result;
}

bool Sample::always_commute(const MethodPair& pair) const {
  return (pure_[pair.first] && pure_[pair.second]) || independent_(pair.first, pair.second);
}

std::vector<Sample::Members> Sample::sort_into_strata(MethodPair& pair, const Labeller& label) const {
  const std::size_t first_count = situations_[pair.first].size() / states_.size();
  const std::size_t second_count = situations_[pair.second].size() / states_.size();
  std::unordered_map<std::uint64_t, std::size_t> positions;
  std::vector<Members> members;
  ByStretch totals{};
  for (std::size_t a = 0; a < situations_[pair.first].size(); ++a) {
    const std::size_t state = a / first_count;
    for (std::size_t b = state * second_count; b < (state + 1) * second_count; ++b) {
      // Two calls are drawn independently, so none is paired with itself.
      if (pair.first == pair.second && a == b && first_count > 1) continue;
      const auto [entry, is_new] = positions.try_emplace(label(pair, a, b), members.size());
      if (is_new) {
        members.emplace_back();
        pair.strata.push_back({entry->first, 0, 1, a, b});
      }
      members[entry->second].emplace_back(a, b);
      ++pair.strata[entry->second].shares[stretch_of_[state]];
      ++totals[stretch_of_[state]];
    }
  }
  for (std::size_t s = 0; s < members.size(); ++s) {
    Stratum& stratum = pair.strata[s];
    stratum.pairs = members[s].size();
    stratum.share = static_cast<double>(stratum.pairs) / std::accumulate(totals.begin(), totals.end(), 0.0);
    for (std::size_t i = 0; i < totals.size(); ++i) stratum.shares[i] /= std::max(totals[i], 1.0);
  }
  return members;
}

// The commonest strata come first. Where the effort runs out, the rest stay untried.
void Sample::try_strata(MethodPair& pair, const std::vector<Members>& members, Executor& executor,
                        std::size_t limit, Deadline deadline) const {
  std::vector<std::size_t> by_share(members.size());
  std::iota(by_share.begin(), by_share.end(), 0);
  std::ranges::stable_sort(by_share, std::greater(), [&members](std::size_t s) { return members[s].size(); });
  for (std::size_t rank = 0; rank < by_share.size(); ++rank) {
    Stratum& stratum = pair.strata[by_share[rank]];
    const Members& pairs = members[by_share[rank]];
    const std::size_t own_limit = limit_for_next(executor.effort(), limit, by_share.size() - rank);
    const auto enough_if_alike = static_cast<std::size_t>(std::max(12.0, 96 * stratum.share));
    const std::size_t step = spreading_step(pairs.size());
    std::size_t commuting = 0;
    for (std::size_t i = 0; i < pairs.size() && executor.effort() < own_limit && !deadline.passed(); ++i) {
      if (i >= enough_if_alike * (commuting == 0 || commuting == stratum.tried ? 1 : 8)) break;
      const auto [a, b] = pairs[i * step % pairs.size()];
      const Situation& first = situations_[pair.first][a];
      const std::optional<bool> verdict =
          commute(executor, *first.state, first.call, situations_[pair.second][b].call);
      if (verdict) ++stratum.tried;
      if (verdict == true) ++commuting;
      if (verdict == false && !stratum.clash) stratum.clash.emplace(a, b);
    }
    const auto tried = static_cast<double>(stratum.tried);
    if (stratum.tried > 0) stratum.commuting = static_cast<double>(commuting) / tried;
    // One more pair of either kind is imagined, so that pairs that were all alike still leave some doubt.
    const double wary = (static_cast<double>(commuting) + 1) / (tried + 2);
    stratum.variance = wary * (1 - wary) / (tried + 1) * (1 - tried / static_cast<double>(pairs.size()));
  }
}

std::vector<Sample::MethodPair> Sample::stratify(const Labeller& label, bool even_unused, Deadline deadline) {
  std::vector<MethodPair> pairs;
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    for (std::size_t n = m; n < model_.methods.size(); ++n) {
      pairs.push_back({m, n, workload_.mix[m] * workload_.mix[n] * (m == n ? 1 : 2)});
    }
  }
  const Deadline for_trying = time_share(deadline);
  pool_.for_each(runs, [&](std::size_t share, smt::Decider& decider) {
    Executor executor(model_, start_.constants, decider, for_trying);
    std::size_t left = 0;
    for (std::size_t i = share; i < pairs.size(); i += runs) left += always_commute(pairs[i]) ? 0U : 1U;
    for (std::size_t i = share; i < pairs.size(); i += runs) {
      const std::size_t limit = limit_for_next(executor.effort(), effort_per_stratification, left);
      left -= always_commute(pairs[i]) ? 0U : 1U;
      if (!even_unused && pairs[i].weight == 0) continue;
      expect_time_left(deadline);
      const std::vector<Members> members = sort_into_strata(pairs[i], label);
      if (!always_commute(pairs[i])) try_strata(pairs[i], members, executor, limit, for_trying);
    }
  });
  return pairs;
}

}  // namespace proust::verify
