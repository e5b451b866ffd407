#pragma once

#include <nlohmann/json_fwd.hpp>

#include "verifier/workload/rates.hpp"

namespace proust::verify {

/// A table with a line for each pair of methods and a column for each conflict table.
std::string conflicts_text(const Model& model, const ConflictReport& report);
nlohmann::ordered_json conflicts_json(const Model& model, const ConflictReport& report);

/// The basis of the rates, in sentences.
std::vector<std::string> basis_notes(const Basis& basis);

/// "12.5%", with more decimals for a small share, so that it never looks like 0.
std::string percent(double share);

}  // namespace proust::verify
