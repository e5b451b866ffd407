#pragma once

#include "verifier/run/verification.hpp"
#include "verifier/workload/rates.hpp"

namespace proust::html {

/// What `proust-verify --report` writes.
std::string verification_page(const verify::Model& model, const verify::Verification& verification,
                              const std::optional<verify::ConflictReport>& conflicts = std::nullopt);

}  // namespace proust::html
