#pragma once

#include "verifier/check/model_check.hpp"

// Checks on each method's location functions by themselves.
namespace proust::verify {

/// A call has one footprint in all the states that `same-state` equates. Throws InputError if not.
ModelStatus check_footprints(const Model& model, const Table& table, smt::Pool& pool, Deadline deadline);

/// Complete diagnostics for the model's location functions that can never fire, or that divide by zero.
std::vector<std::string> table_warnings(const Model& model, smt::Pool& pool, Deadline deadline);

}  // namespace proust::verify
