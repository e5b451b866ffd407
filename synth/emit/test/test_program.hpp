#pragma once

#include "verifier/check/checked_model.hpp"
#include "verifier/smt/solver/decider.hpp"

namespace proust::synth {

/// A program that tests the finished wrapper in `header` against the model, and needs no solver to run.
/// An empty `header` stands for `<model>_tx.hpp`. Throws InputError and SolverFailure.
std::string test_program(const verify::CheckedModel& model, const std::vector<bool>& pure,
                         const std::string& header, smt::Decider& decider, Deadline deadline);

/// The same for the generated object `name` in `header`, which it also saves and restores.
std::string object_test_program(const verify::CheckedModel& model, const std::vector<bool>& pure,
                                const std::string& header, const std::string& name, smt::Decider& decider,
                                Deadline deadline);

}  // namespace proust::synth
