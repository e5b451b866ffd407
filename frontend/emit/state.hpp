#pragma once

#include "frontend/steps/plan.hpp"

// Converts between `state_`, which has the class's members, and `model_`, the State of the model's object.
namespace proust::frontend {

std::string state_to_model(Plan& plan);
std::string state_from_model(Plan& plan);

}  // namespace proust::frontend
