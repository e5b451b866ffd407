#pragma once

#include <optional>
#include <span>

#include "verifier/smt/eval/value.hpp"

namespace proust::smt {

/// Applies the operator of `node` to the values of its operands. Nothing if SMT-LIB leaves the result open:
/// a declared function, division by zero, a position outside a sequence, or a field of another constructor.
/// Not for variables, quantifiers, And, Or or Ite.
std::optional<Value> apply_operator(const Node& node, std::span<const Value> operands);

/// Whether `apply_operator` can return nothing for this term.
bool may_be_unspecified(Term term);

}  // namespace proust::smt
