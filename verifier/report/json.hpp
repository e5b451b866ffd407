#pragma once

#include <nlohmann/json_fwd.hpp>

#include "verifier/run/queries.hpp"
#include "verifier/run/verification.hpp"

// The reports as JSON; verifier/cli/help/json.txt describes the fields.
namespace proust::verify {

nlohmann::ordered_json json_report(const Model& model, const Verification& verification);
nlohmann::ordered_json json_report(const smt::Source& source, const std::vector<QueryResult>& results);

/// Indented, with a final newline.
std::string json_text(const nlohmann::ordered_json& json);

}  // namespace proust::verify
