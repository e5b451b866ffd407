#include "verifier/workload/sample.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "verifier/base/error.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/workload/call_source.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t runs = Sample::lanes;
constexpr std::size_t states_per_run = 128;
// A model whose methods only the solver can run gets a rougher estimate rather than a slow one.
constexpr std::size_t solver_calls_per_run = 100;
constexpr std::size_t solver_calls_per_pair = 40;

void expect_time_left(Deadline deadline) {
  if (deadline.passed()) throw smt::SolverTimeout();
}

bool commute(Executor& executor, const Values& state, const Call& first, const Call& second) {
  const std::optional<Outcome> first_alone = executor.run(state, first);
  const std::optional<Outcome> second_alone = executor.run(state, second);
  if (!first_alone || !second_alone) return false;
  const auto second_later =
      first_alone->state == state ? second_alone : executor.run(first_alone->state, second);
  if (!second_later || second_later->results != second_alone->results) return false;
  const auto first_later =
      second_alone->state == state ? first_alone : executor.run(second_alone->state, first);
  if (!first_later || first_later->results != first_alone->results) return false;
  return executor.same(first_later->state, second_later->state).value_or(false);
}

// A step that visits all of 0..count-1, in an order that spreads every prefix over the whole range.
std::size_t spreading_step(std::size_t count) {
  auto step = static_cast<std::size_t>(static_cast<double>(count) * 0.618) + 1;
  while (std::gcd(step, count) != 1) ++step;
  return step;
}

}  // namespace

Sample::Sample(const Model& model, Workload workload, std::vector<bool> pure, smt::Pool& pool,
               Deadline deadline)
    : model_(model), workload_(std::move(workload)), pure_(std::move(pure)), pool_(pool) {
  const Values start = find_start(deadline);
  std::vector<std::vector<Values>> walks(runs);
  pool.for_each(runs, [&](std::size_t run, smt::Decider& decider) {
    walks[run] = walk(start, run, decider, deadline);
  });
  for (const std::vector<Values>& visited : walks)
    states_.insert(states_.end(), visited.begin(), visited.end());

  CallSource source(model, workload_, runs);
  const std::size_t calls_per_state = std::clamp<std::size_t>(170 / model.methods.size(), 4, 24);
  for (std::size_t method = 0; method < model.methods.size(); ++method) {
    std::vector<Situation>& situations = situations_.emplace_back();
    const std::size_t count = model.methods[method].args.empty() ? 1 : calls_per_state;
    for (const Values& state : states_) {
      for (std::size_t i = 0; i < count; ++i) situations.push_back({&state, source.call_of(method)});
    }
  }
}

Values Sample::find_start(Deadline deadline) {
  const Term wanted = model_.valid(model_.state) && workload_.start;
  const smt::Answer answer =
      pool_.decider().decide({wanted, smt::Query::Want::SmallWitness, model_.state}, deadline);
  if (answer.status == smt::Status::Unsat)
    throw InputError("error: no state satisfies both the workload's state and the invariant");
  if (!answer.witness)
    throw smt::SolverFailure("found no state to start the workload from: " + answer.reason);
  constants_ = *answer.witness;
  return evaluate(model_.state, constants_);
}

// Samples at square-number intervals: the early states, where an object is still near empty, are the ones
// that differ most, and an even spacing could miss them altogether.
std::vector<Values> Sample::walk(const Values& start, std::size_t run, smt::Decider& decider,
                                 Deadline deadline) const {
  CallSource source(model_, workload_, run);
  Executor executor(model_, constants_, decider, deadline);
  Values state = start;
  const auto step = [&](const std::vector<double>& mix) {
    expect_time_left(deadline);
    const Call call = source.call_from(mix);
    if (pure_[call.method]) return;
    if (std::optional<Outcome> outcome = executor.run(state, call)) state = std::move(outcome->state);
  };
  for (std::size_t i = 0; i < workload_.warmup_calls && executor.solver_calls() < solver_calls_per_run / 2;
       ++i) {
    step(workload_.warmup_mix);
  }
  std::vector<Values> visited;
  for (std::size_t made = 0;
       visited.size() < states_per_run && executor.solver_calls() < solver_calls_per_run;) {
    const std::size_t due =
        workload_.calls * visited.size() * visited.size() / (states_per_run * states_per_run);
    for (; made < due; ++made) step(workload_.mix);
    visited.push_back(state);
  }
  return visited;
}

void Sample::stratify_pair(MethodPair& pair, const Labeller& label, Executor& executor,
                           Deadline deadline) const {
  const std::vector<Situation>& firsts = situations_[pair.first];
  const std::vector<Situation>& seconds = situations_[pair.second];
  const std::size_t first_count = firsts.size() / states_.size();
  const std::size_t second_count = seconds.size() / states_.size();
  std::map<std::uint64_t, std::vector<std::pair<std::uint32_t, std::uint32_t>>> members;
  std::size_t total = 0;
  for (std::size_t a = 0; a < firsts.size(); ++a) {
    const std::size_t begin = a / first_count * second_count;
    for (std::size_t b = begin; b < begin + second_count; ++b) {
      if (pair.first == pair.second && a == b && first_count > 1)
        continue;  // Two calls are drawn independently.
      members[label(pair, a, b)].emplace_back(a, b);
      ++total;
    }
  }
  const std::size_t solver_limit = executor.solver_calls() + solver_calls_per_pair;
  for (const auto& [key, pairs] : members) {
    const std::size_t enough_if_alike = std::max<std::size_t>(12, 96 * pairs.size() / total);
    const std::size_t step = spreading_step(pairs.size());
    std::size_t tried = 0;
    std::size_t commuting = 0;
    do {
      expect_time_left(deadline);
      const auto [a, b] = pairs[tried++ * step % pairs.size()];
      const bool both_pure = pure_[pair.first] && pure_[pair.second];
      commuting +=
          both_pure || commute(executor, *firsts[a].state, firsts[a].call, seconds[b].call) ? 1U : 0U;
    } while (tried < std::min(pairs.size(), enough_if_alike * (commuting % tried == 0 ? 1 : 8)) &&
             executor.solver_calls() < solver_limit);
    pair.strata.push_back({key, static_cast<double>(pairs.size()) / static_cast<double>(total),
                           static_cast<double>(commuting) / static_cast<double>(tried), pairs[0].first,
                           pairs[0].second});
  }
}

std::vector<Sample::MethodPair> Sample::stratify(const Labeller& label, bool even_unused, Deadline deadline) {
  std::vector<MethodPair> pairs;
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    for (std::size_t n = m; n < model_.methods.size(); ++n) {
      pairs.push_back({m, n, workload_.mix[m] * workload_.mix[n] * (m == n ? 1 : 2)});
    }
  }
  pool_.for_each(runs, [&](std::size_t share, smt::Decider& decider) {
    Executor executor(model_, constants_, decider, deadline);
    for (std::size_t i = share; i < pairs.size(); i += runs) {
      if (even_unused || pairs[i].weight > 0) stratify_pair(pairs[i], label, executor, deadline);
    }
  });
  return pairs;
}

}  // namespace proust::verify
