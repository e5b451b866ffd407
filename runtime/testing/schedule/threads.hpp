#pragma once

#include "proust/conformance/timing.hpp"

namespace proust::testing {

using conformance::run_together;

}  // namespace proust::testing
