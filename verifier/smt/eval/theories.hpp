#pragma once

#include <optional>
#include <span>

#include "verifier/smt/eval/value.hpp"

// The parts of `apply_operator` for Real and for Seq.
namespace proust::smt {

std::optional<Value> apply_real_operator(const Node& node, std::span<const Value> operands);
std::optional<Value> apply_sequence_operator(const Node& node, std::span<const Value> operands);

}  // namespace proust::smt
