#pragma once

#include "verifier/model/model.hpp"

namespace proust::synth {

/// A header for the user to finish: a transactional wrapper around `proust::tables::<table>`, with a marked
/// hole for each piece that depends on their class. `pure` marks the methods that never change the state.
std::string wrapper_skeleton(const verify::Model& model, const std::vector<bool>& pure,
                             const std::string& table);

}  // namespace proust::synth
