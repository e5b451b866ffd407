#pragma once

#include "verifier/model/model.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

/// What a method's relation says about one of its outputs: a component of Model::next, or a result.
struct OutputRule {
  Term output;
  Term known;  ///< Where this holds, `value` is the output's value. Elsewhere it has to be searched for.
  Term value;  ///< Null if `known` is false.
  /// For an array that the relation gives element by element: where `known` fails, it holds `element` at
  /// each `key`. Null otherwise.
  Term key{};
  Term element{};
  /// Likewise for an array of arrays that is given only by inner elements, with a key for each level above
  /// them.
  Terms cell_keys{};
  Term cell{};
};

/// Whether the rule gives the output in every case, as a whole or cell by cell.
bool defines(const OutputRule& rule);

/// Reads a relation as assignments where it can, in an order in which each rule mentions only the state, the
/// arguments and earlier outputs. The rules are guesses from the relation's form: check the outcome against
/// it. The components that the method keeps come first. Cases are not told apart by a condition that
/// `avoid` is true of.
std::vector<OutputRule> output_rules(const Model& model, const Method& method,
                                     const smt::TermTest& avoid = nullptr);

/// Replaces each output that `rules` give outright by a term over the state before the call and the
/// arguments.
smt::Substitution solved_outputs(const std::vector<OutputRule>& rules);

}  // namespace proust::verify
