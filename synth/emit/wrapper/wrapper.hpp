#pragma once

#include "synth/space/row.hpp"
#include "verifier/check/checked_model.hpp"

namespace proust::synth {

/// A header for the user to finish: a transactional wrapper around `proust::tables::<table>`, with a marked
/// hole for each piece that depends on their class. `pure` marks the methods that never change the state.
/// It asks only for the observers that `rows` use, or without them for all.
std::string wrapper_skeleton(const verify::CheckedModel& model, const std::vector<bool>& pure,
                             const std::string& table, const std::optional<std::vector<Row>>& rows);

}  // namespace proust::synth
