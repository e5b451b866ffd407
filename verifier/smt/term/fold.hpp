#pragma once

#include "verifier/smt/term/term.hpp"

namespace proust::smt {

/// A simpler term equal to the well-sorted `node`, or a null term. May drop redundant operands of `node`.
/// Every rule is local and never makes a term larger, so shared subterms stay shared.
Term fold(Node& node);

}  // namespace proust::smt
