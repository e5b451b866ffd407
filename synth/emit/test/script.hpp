#pragma once

#include "synth/translate/cpp_types.hpp"
#include "verifier/model/naming.hpp"

namespace proust::synth {

/// Transactions to replay on a wrapper, with what the model says of each call.
struct TestScript {
  struct Step {
    verify::Call call;
    verify::Values results;
    verify::Values observations;  ///< In the order of `observations_of`, before the call.
  };
  struct Transaction {
    std::vector<Step> steps;
    bool commits = true;
  };
  using Run = std::vector<Transaction>;

  verify::Values start;
  std::vector<verify::Constant> constants;  ///< The declared ones, in order.
  std::vector<Run> runs;                    ///< Short ones first, so that a failure tends to be short.
  std::vector<std::size_t>
      uncalled{};  ///< The methods of which no call was solved, with values that C++ can hold.
};

/// The same script on every run, with only calls whose values `types` can hold.
/// It starts from `first`, if those are plain values over the constants, and else from the smallest state.
/// Throws InputError if the model does not fix what a new object does, and SolverFailure.
TestScript draw_script(const verify::Model& model, const std::vector<bool>& pure, const CppTypes& types,
                       smt::Decider& decider, Deadline deadline, const smt::Terms& first = {});

}  // namespace proust::synth
