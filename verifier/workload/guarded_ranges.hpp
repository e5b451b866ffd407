#pragma once

#include "verifier/smt/eval/interpretation.hpp"
#include "verifier/workload/workload.hpp"

namespace proust::verify {

/// `workload` with a range for each argument that a method turns away outside it, so that calls are valid.
/// Ranges that the workload gives stay, and all do unless it `follows_guards`.
Workload within_guards(const Model& model, Workload workload, const smt::Interpretation& constants);

}  // namespace proust::verify
