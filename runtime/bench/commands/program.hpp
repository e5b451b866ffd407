#pragma once

#include "bench/measure/contender.hpp"
#include "testing/subjects/subject.hpp"

namespace proust::bench {

// What a program built by proust_add_bench() adds to proust-bench.
struct Extension {
  testing::Variants variants;  // if any, `validate` checks these instead of the bundled ones
  Implementations implementations;
};

// The whole command line. Returns the exit status.
int run_program(int argc, char** argv, Extension (*extend)() = nullptr) noexcept;

}  // namespace proust::bench
