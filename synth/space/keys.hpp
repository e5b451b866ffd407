#pragma once

#include "synth/space/material.hpp"
#include "synth/space/space.hpp"
#include "synth/translate/hashes.hpp"

namespace proust::synth {

inline bool can_be_key(Term term) { return !term.is(smt::SortKind::Bool) && !term.is(smt::SortKind::Array); }

/// Those of every constructor; none unless `value` is of a datatype.
Terms fields_of(Term value);

/// Fills in the families of `space`, and each method's keys and uses.
void find_keys(Space& space, const verify::Model& model, std::vector<Material>& materials, Roles& roles,
               Hashes& hashes);

/// Marks the roles of arguments that index no array and are keys all the same, like a bit's position: two
/// methods fail to commute, but only when these arguments are equal.
void find_implicit_keys(const verify::Model& model, Roles& roles, smt::Decider& decider, Deadline deadline);

}  // namespace proust::synth
