#pragma once

#include "verifier/check/pair.hpp"
#include "verifier/model/naming.hpp"

namespace proust::verify {

/// Two concrete calls for which a table breaks a clause.
struct Counterexample {
  struct Order {
    Values middle;
    Values end;
    Values first_results;
    Values second_results;
  };

  Values state;
  Call first;
  Call second;
  Order forward;
  Order backward;
  Accesses first_footprint;
  Accesses second_footprint;
  Accesses second_footprint_after_first;
  smt::Interpretation witness;        ///< Also interprets the model's declared constants and functions.
  bool replayed = false;              ///< Confirmed by evaluation, and not only by the solver.
  std::vector<Constant> constants{};  ///< Those that these calls depend on.
  /// If above 0, the footprints were too long to list, and cover only this many locations.
  std::int64_t listed_locations = 0;
};

/// A small counterexample for a clause that is known to fail; nothing if the solver yields none that
/// is readable and survives being replayed.
std::optional<Counterexample> find_counterexample(const Pair& pair, const Table& table, Clause clause,
                                                  smt::Decider& decider, Deadline deadline);

}  // namespace proust::verify
