#pragma once

#include "verifier/check/footprint.hpp"
#include "verifier/model/executor.hpp"

// Concrete values in the model's own names.
namespace proust::verify {

/// "c = 1, has = {3}"
std::string describe(const Terms& variables, const Values& values);
/// "put(k = 3, v = 7)"
std::string describe(const Model& model, const Call& call);
/// "rd 0, wr 3..7", or "nothing".
std::string describe(const Accesses& accesses);

}  // namespace proust::verify
