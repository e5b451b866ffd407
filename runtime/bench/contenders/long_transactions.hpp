#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace proust::bench {

// One transaction of any length on a fresh object.
struct LongTransaction {
  std::string object;
  std::string kind;
  double (*run)(std::size_t operations);  // returns its milliseconds of CPU time
};

std::vector<LongTransaction> long_transactions();

}  // namespace proust::bench
