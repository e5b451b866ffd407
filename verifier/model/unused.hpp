#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// Whether the entry is shaped and named like a location function of another, as `get.read` or `put_wr` is,
/// but is none, and no formula uses it.
bool is_misspelt_table(const smt::Script& script, const smt::Script::Entry& entry);

/// Adds a warning for each defined function that plays no part, with the part that it was perhaps meant for.
void warn_of_unused_functions(Model& model);

}  // namespace proust::verify
