#pragma once

#include <string>
#include <string_view>

#include "verifier/smt/term/term.hpp"

namespace proust::verify {

/// One question to a solver that a verdict rests on.
struct Obligation {
  enum class Kind {
    proof,        ///< The claim holds if the formula is unsatisfiable.
    satisfiable,  ///< The claim holds if the formula is satisfiable.
    assumed,      ///< As a proof, but the claim was only tested.
  };

  std::string name;   ///< Short, such as "put.total".
  std::string claim;  ///< A sentence, such as "'put' is total".
  smt::Term formula;
  Kind kind = Kind::proof;
  std::string_view decided_by{};  ///< See smt::Answer.
};

}  // namespace proust::verify
