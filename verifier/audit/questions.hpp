#pragma once

#include <array>
#include <cstdint>

#include "verifier/audit/outline.hpp"

// States the definitions of docs/internals/guarantees.md over a model's own functions, as plainly as SMT-LIB
// can.
namespace proust::audit {

/// A model's text, and what a report says that it was taken for.
struct Subject {
  Outline outline;
  std::vector<std::string> components;
  std::vector<std::string> methods;
  std::int64_t locations = 1;
  bool with_invariant = true;
};

struct Question {
  std::string name;   ///< Short, such as "put.total".
  std::string claim;  ///< A sentence.
  std::string text;   ///< What follows the model's text: declarations and one assertion.
  bool holds_if_sat = false;
};

/// The checks of the model that a table's proof rests on.
std::vector<Question> questions_about_model(const Subject& subject);
/// The clauses same-state, sequential and stable, in that order.
std::array<Question, 3> questions_about_pair(const Subject& subject, const std::string& m,
                                             const std::string& n);

/// A whole file for a solver.
std::string script_of(const Subject& subject, const Question& question);

}  // namespace proust::audit
