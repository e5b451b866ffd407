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

/// Asks the solver for a small instance of a clause that is thought to fail.
smt::Answer find_small_witness(const Pair& pair, const Table& table, Clause clause, smt::Decider& decider,
                               Deadline deadline);

/// What the witness of `answer` shows; nothing if it does not survive being replayed.
std::optional<Counterexample> to_counterexample(const Pair& pair, const Table& table, Clause clause,
                                                const smt::Answer& answer, Executor& executor);

}  // namespace proust::verify
