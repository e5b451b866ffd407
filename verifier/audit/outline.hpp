#pragma once

#include <map>
#include <string>
#include <vector>

#include "verifier/smt/parse/source.hpp"

// Of the verifier, this and questions.hpp use only the splitting of text into S-expressions.
namespace proust::audit {

struct Parameter {
  std::string name;
  std::string sort;  ///< As it is written.
};

struct Signature {
  std::string symbol;  ///< The function's name as it is written.
  std::vector<Parameter> parameters;
};

/// The little that the audit needs to know of a model's text. It looks into no formula.
struct Outline {
  std::string text;  ///< The model's own, less the commands that steer or question a solver.
  std::map<std::string, Signature> definitions;
  bool declares_locations = false;  ///< It has `(declare-const M Int)`.
};

/// `source` has been read as a model already, so it is well formed.
Outline outline_of(const smt::Source& source);

}  // namespace proust::audit
