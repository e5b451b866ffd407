#pragma once

#include "verifier/smt/term/term.hpp"

// The solvers' own theories of sequences have refuted satisfiable formulas, so they are not used. To a solver
// a Seq is a declared sort, and its operators are declared functions, about which it is told true facts. An
// answer of unsat therefore holds; one of sat counts only with a witness that passes evaluation.
namespace proust::smt {

bool has_sequences(Term formula);
/// `formula`, and the length and the elements of each sequence that it builds.
Term with_sequence_facts(Term formula);
/// For each sort of sequence in `formula`: two with the same elements are equal.
Term sequence_extensionality(Term formula);

}  // namespace proust::smt
