#pragma once

#include "verifier/workload/sample.hpp"

namespace proust::verify {

/// A sentence for each method that changes the state in some case that no call of `sample` meets.
std::vector<std::string> unreached_cases(const Model& model, const Sample& sample, smt::Decider& decider,
                                         Deadline deadline);

}  // namespace proust::verify
