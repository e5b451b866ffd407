#pragma once

#include <map>

#include "verifier/check/counterexample.hpp"

namespace proust::verify {

/// The states that a fixed list of calls reaches, found on demand. Everything is numbered and remembered, so
/// that a search can try millions of schedules on a few thousand evaluations.
class StateGraph {
 public:
  struct Edge {
    std::size_t next = 0;
    std::size_t results = 0;
    std::size_t footprint = 0;
  };

  StateGraph(const Model& model, const Table& table, const smt::Interpretation& constants,
             std::vector<Call> calls, smt::Decider& decider, Deadline deadline);

  std::size_t number(const Values& state) { return intern(0, state); }
  /// Nothing if the call cannot be run or its footprint cannot be listed.
  std::optional<Edge> step(std::size_t state, std::size_t call);
  /// False only if the two states are known to differ.
  bool may_be_same(std::size_t a, std::size_t b);
  [[nodiscard]] bool conflict(std::size_t a, std::size_t b) const {
    return verify::conflict(footprints_[a], footprints_[b]);
  }

  [[nodiscard]] const std::vector<Call>& calls() const { return calls_; }
  [[nodiscard]] const Values& values(std::size_t numbered) const { return *values_[numbered]; }
  [[nodiscard]] const Accesses& footprint(std::size_t numbered) const { return footprints_[numbered]; }
  /// The declared constants that a call and its footprint depend on.
  std::vector<Constant> constants(const Values& state, const Call& call);

 private:
  struct Slot {
    bool tried = false;
    std::optional<Edge> edge;
  };

  // Values of different sorts can compare equal, so states and each method's results are numbered apart.
  std::size_t intern(std::size_t kind, const Values& values);
  std::optional<Edge> run(const Values& state, const Call& call);
  void bind(const Values& state, const Call& call);

  const Model& model_;
  const Table& table_;
  smt::Interpretation interpretation_;
  std::vector<Call> calls_;
  Executor executor_;
  std::map<std::size_t, AccessLister> listers_;
  std::map<std::pair<std::size_t, Values>, std::size_t> numbers_;
  std::vector<const Values*> values_;
  std::vector<Slot> slots_;  // By state, then by call.
  std::vector<Accesses> footprints_;
  std::map<std::pair<std::size_t, std::size_t>, bool> same_;
};

}  // namespace proust::verify
