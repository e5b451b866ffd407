#pragma once

#include <string>
#include <vector>

// Z3 is linked in, but runs in a second copy of the program: only a process can be stopped for certain when
// it overruns its time, and only a process can crash without taking the results so far with it.
namespace proust::smt {

/// Call this first in `main`. If the program was started as a Z3 worker, it serves SMT-LIB and never returns.
void serve_if_z3_worker(int argc, const char* const* argv);

/// The command that starts this program as a worker. Z3 parameters may follow: a name, its value, and so on.
std::vector<std::string> z3_worker_command();

/// Of the library that is linked in.
std::string z3_version();

/// The line that ends a request. Both solvers answer it with a line that holds `end_of_answer`.
inline constexpr std::string_view end_of_request = "(echo \"@end-of-answer\")";
inline constexpr std::string_view end_of_answer = "@end-of-answer";

}  // namespace proust::smt
