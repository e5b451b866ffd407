#pragma once

#include <map>

#include "synth/space/layout.hpp"
#include "verifier/workload/sample.hpp"

namespace proust::synth {

/// All that any candidate row can see of one call in one state.
struct View {
  std::size_t method = 0;
  Valuation valuation;  ///< Of the method's predicates.
  smt::Values keys;     ///< Of its key terms; one that is not defined has no sort.

  [[nodiscard]] bool has_key(std::size_t position) const { return keys[position].sort() != nullptr; }
  friend bool operator==(const View&, const View&) = default;
};

/// The terms that `view_from` expects the values of.
Terms view_terms(const MethodSpace& method);
/// Whether they take the results of a call to evaluate.
bool views_results(const verify::Model& model, const Space& space, std::size_t method);
View view_from(const Space& space, std::size_t method, const smt::Values& values);
/// Of a key that may have several parts.
const smt::Value& last_part(const smt::Value& key);
/// Extends `digest` by how each key of `a` compares with each key of its family in `b`.
std::uint64_t key_order(const Space& space, const View& a, const View& b, std::uint64_t digest);

/// The workload, boiled down to the cases that candidate rows can tell apart.
struct Demand {
  /// Pairs of calls that commute. Their views differ from these only in keys that compare the same way.
  struct Commuting {
    View first;
    View second;
    double share = 0;  ///< Of all pairs of calls.
  };
  struct Calls {
    View view;
    double share = 0;   ///< Of all calls.
    bool idle = false;  ///< These calls were not seen to change the state.
  };

  std::vector<Commuting> pairs;
  std::vector<Calls> calls;
  /// Some pairs of calls that do not commute. They point into the sample.
  std::vector<std::pair<const verify::Sample::Situation*, const verify::Sample::Situation*>> clashes;
  /// For each family of unhashed keys, how often each one comes up.
  std::vector<std::map<Integer, double>> popularity;
  /// By method and range: how many keys it has in some calls in which it has any.
  std::vector<std::vector<std::vector<double>>> widths;
  /// The smallest difference in the rate of false conflicts that counts. A finer one would be sampling noise,
  /// and would buy nothing but longer guards.
  double grain = 1;
};

/// The chance that two different keys of the workload fall on the same location of `region`.
double collision_chance(const Demand& demand, const Space& space, const Region& region);

/// How many stripes of `region` a call of `method` takes with `slot`, on average, if it takes any.
double stripes_taken(const Demand& demand, const Space& space, const Region& region, std::size_t method,
                     const Slot& slot);

/// Throws SolverTimeout and NotEvaluable.
Demand measure_demand(const verify::Model& model, const Space& space, verify::Sample& sample,
                      Deadline deadline);

}  // namespace proust::synth
