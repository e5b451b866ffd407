#pragma once

#include <span>
#include <string>
#include <vector>

#include "verifier/smt/term/term.hpp"

// SMT-LIB's theory functions, written in terms of the smaller set of operators in op.hpp.
namespace proust::smt {

/// Throws TermError if the term is deeper than a file's may be.
void expect_shallow(Term term);

/// A null term if there is no theory function `name`. Throws TermError.
Term apply_builtin(const std::string& name, const Terms& args);
/// `((_ name indices...) args...)`; a null term if there is no such function. Throws TermError.
Term apply_indexed_builtin(const std::string& name, std::span<const std::size_t> indices, const Terms& args);

std::vector<std::string> builtin_names();

}  // namespace proust::smt
