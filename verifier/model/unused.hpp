#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// Whether the entry is shaped and named like a location function of another, as `get.read` or `put_wr` is,
/// but is none, and no formula uses it.
bool is_misspelt_table(const smt::Script& script, const smt::Script::Entry& entry);

/// Whether :proust-locations can be there just to give a query its M: the file has nothing like a method, or
/// else its formulas use M and every definition, so that running them as written leaves nothing out.
bool locations_serve_a_query(const smt::Script& script);

/// Adds a warning for each defined function that plays no part, with the part that it was perhaps meant for.
void warn_of_unused_functions(Model& model);

}  // namespace proust::verify
