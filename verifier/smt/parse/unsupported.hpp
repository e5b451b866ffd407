#pragma once

#include <string>
#include <string_view>

// What solvers read and we do not. Each function says what `name` is and what to write instead, or returns
// nothing if it is no such construct.
namespace proust::smt {

std::string unsupported_sort(std::string_view name);
/// `indexed` is for the name in `(_ name ...)`.
std::string unsupported_function(std::string_view name, bool indexed);
std::string unsupported_command(std::string_view name);

}  // namespace proust::smt
