#pragma once

#include "frontend/syntax/tree.hpp"

namespace proust::frontend {

struct Input {
  std::string path;
  std::string class_name;          ///< Empty for the one class that the file has.
  std::vector<std::string> flags;  ///< For Clang.
};

/// Has Clang parse the file, and fills in `result`. Throws Refusal.
void read_class(const Input& input, Class& result);

}  // namespace proust::frontend
