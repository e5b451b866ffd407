#pragma once

#include "verifier/run/queries.hpp"
#include "verifier/run/verification.hpp"

namespace proust::verify {

/// The matrix, the evidence, what is assumed, and last the verdicts. Warnings are left to standard error.
std::string text_report(const Model& model, const Verification& verification);
std::string text_report(const smt::Source& source, const std::vector<QueryResult>& results);

}  // namespace proust::verify
