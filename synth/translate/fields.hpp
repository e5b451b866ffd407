#pragma once

#include "verifier/smt/term/traverse.hpp"

// A datatype's field has a value only under its own constructor, and C++ must not ask for it under another.
namespace proust::synth {

/// A field that evaluating `term` from left to right may take from a value without it, although `given`
/// holds; null if there is none. The insides of a term that `is_leaf` are not evaluated.
smt::Term unguarded_field(smt::Term term, smt::Term given, const smt::TermTest& is_leaf);

/// The tests, innermost first, under which `term` has no unguarded field.
smt::Term field_guards(smt::Term term, const smt::TermTest& is_leaf);

}  // namespace proust::synth
