#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// Adds a warning for each defined function that plays no part, with the part that it was perhaps meant for.
void warn_of_unused_functions(Model& model);

}  // namespace proust::verify
