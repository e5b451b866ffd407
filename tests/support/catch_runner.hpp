#pragma once

namespace proust::test {

/// Catch2's own `main`, compiled once for all the test programs.
int run_catch(int argc, char** argv);

}  // namespace proust::test
