#pragma once

#include <functional>
#include <span>

#include "frontend/steps/plan.hpp"

namespace proust::frontend {

/// Where tests plant faults: in the class as it was read, and in the plan for its object.
struct Seams {
  std::function<void(Class&)> read = [](Class& /*source*/) {};
  std::function<void(Plan&)> planned = [](Plan& /*plan*/) {};
};

/// All of proust-frontend. Returns its exit status.
int run_frontend(std::span<char* const> arguments, const Seams& seams = {});

}  // namespace proust::frontend
