#pragma once

#include "frontend/steps/plan.hpp"

namespace proust::frontend {

/// The statements of a function's body, each line indented by `indent`. Step i is called as `object_.@i@`.
/// With `counted`, each stage uses up some of `fuel_`.
std::string driver_text(Plan& plan, const Driver& driver, std::size_t indent, bool counted = false);

/// The parameters as the generated class has them, with `first` in front of them.
std::string parameter_list(Plan& plan, const Function& function, const std::string& first,
                           bool with_defaults);

/// Each line with that many more spaces.
std::string indented(const std::string& lines, std::size_t indent);

}  // namespace proust::frontend
