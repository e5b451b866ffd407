#pragma once

#include "verifier/check/footprint.hpp"
#include "verifier/model/naming.hpp"

// Footprints for people. States and calls are in model/naming.hpp.
namespace proust::verify {

/// "rd 0, wr 3..7", or "nothing". A long list is cut short, and says by how much.
std::string describe(const Accesses& accesses);

}  // namespace proust::verify
