#include "verifier/schedule/state_graph.hpp"

#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

StateGraph::StateGraph(const Model& model, const Table& table, const smt::Interpretation& constants,
                       std::vector<Call> calls, smt::Decider& decider, Deadline deadline)
    : model_(model),
      table_(table),
      interpretation_(constants),
      calls_(std::move(calls)),
      executor_(model, constants, decider, deadline) {
  for (const Call& call : calls_) listers_.try_emplace(call.method, Footprint(model, table, call.method));
}

std::size_t StateGraph::intern(std::size_t kind, const Values& values) {
  const auto [entry, is_new] = numbers_.try_emplace({kind, values}, values_.size());
  if (is_new) {
    values_.push_back(&entry->first.second);
    slots_.resize(values_.size() * calls_.size());
  }
  return entry->second;
}

std::optional<StateGraph::Edge> StateGraph::step(std::size_t state, std::size_t call) {
  const std::size_t slot = state * calls_.size() + call;
  if (!slots_[slot].tried) {
    const std::optional<Edge> edge = run(values(state), calls_[call]);
    slots_[slot] = {true, edge};
  }
  return slots_[slot].edge;
}

void StateGraph::bind(const Values& state, const Call& call) {
  interpretation_.set(model_.state, state);
  interpretation_.set(model_.methods[call.method].args, call.args);
}

std::optional<StateGraph::Edge> StateGraph::run(const Values& state, const Call& call) {
  AccessLister& lister = listers_.at(call.method);
  if (!lister.is_quick()) return std::nullopt;
  const Executor::Attempt attempt = executor_.attempt(state, call);
  if (!attempt.outcome || !attempt.confirmed) return std::nullopt;
  bind(state, call);
  interpretation_.set(model_.methods[call.method].results, attempt.outcome->results);
  try {
    footprints_.push_back(lister(interpretation_));
  } catch (const smt::NotEvaluable&) {
    return std::nullopt;
  }
  return Edge{number(attempt.outcome->state), intern(call.method + 1, attempt.outcome->results),
              footprints_.size() - 1};
}

bool StateGraph::may_be_same(std::size_t a, std::size_t b) {
  if (a == b) return true;
  const auto [entry, is_new] = same_.try_emplace({a, b});
  if (is_new) entry->second = executor_.same(values(a), values(b)).value_or(true);
  return entry->second;
}

std::vector<Constant> StateGraph::constants(const Values& state, const Call& call) {
  const Method& method = model_.methods[call.method];
  Terms used = constants_in(method.relation);
  for (const Term function : table_.methods[call.method].by_mode)
    used = smt::concat(used, constants_in(function));
  const Terms unbound = smt::concat(smt::concat(model_.next, method.results), {model_.location});
  std::erase_if(used, [&unbound](Term constant) { return mentions(constant, unbound); });
  bind(state, call);
  return given_values(used, interpretation_);
}

}  // namespace proust::verify
