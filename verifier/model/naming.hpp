#pragma once

#include "verifier/model/executor.hpp"

// Concrete values in the model's own names.
namespace proust::verify {

/// A declared constant or an application of a declared function, such as `hash(Key#0)`, with its value.
struct Constant {
  std::string name;
  Value value;
};

/// The declared constants in `formula`, and its applications of declared functions outside quantifiers.
Terms constants_in(Term formula);
/// What `witness` makes of those terms, each one once. Throws NotEvaluable.
std::vector<Constant> constant_values(const Terms& constants, const smt::Interpretation& witness);
/// The same for a report, after the size of each declared sort that the witness takes to be finite.
std::vector<Constant> given_values(const Terms& constants, const smt::Interpretation& witness);

/// "c = 1, has = {3}"
std::string describe(const Terms& variables, const Values& values);
/// "put(k = 3, v = 7)"
std::string describe(const Model& model, const Call& call);
/// "capacity = 2, hash(Key#0) = 1"
std::string describe(const std::vector<Constant>& constants);

}  // namespace proust::verify
