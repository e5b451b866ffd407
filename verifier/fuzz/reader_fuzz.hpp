// To run the reader under libFuzzer, with clang and its runtime libraries:
//   flags='-g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all'
//   cmake -B build/fuzz -DCMAKE_CXX_COMPILER=clang++ -DPROUST_BUILD_TESTS=OFF -DCMAKE_CXX_FLAGS="$flags"
//   cmake --build build/fuzz --target proust-fuzz && mkdir -p build/fuzz/corpus
//   inputs='build/fuzz/corpus models tests/verifier/cases tests/verifier/styles'
//   build/fuzz/bin/proust-fuzz -max_total_time=600 -max_len=4096 -dict=verifier/fuzz/smtlib.dict $inputs
#pragma once

#include <string_view>

namespace proust::fuzz {

/// Takes `bytes` through all that happens to a model file before a solver sees it: decoding, reading,
/// loading, printing and evaluation. True if they were a model. Any exception that escapes is a finding.
bool exercise_reader(std::string_view bytes);

}  // namespace proust::fuzz
