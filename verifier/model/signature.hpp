#pragma once

#include "verifier/model/model.hpp"

// Finds the state and the methods among a script's functions, by the conventions for naming parameters.
// All of these throw InputError.
namespace proust::verify {

/// No part of a proof: a generated object throws an overflow where `m.fits` is false for a call of `m`.
inline constexpr std::string_view fits_suffix = ".fits";

/// Fills in `state`, `next`, `location` and `methods` from `model.script`.
void read_signature(Model& model);

/// Whether `entry` would be taken as a method if the file listed none.
bool looks_like_method(const Model& model, const smt::Script::Entry& entry);

/// Whether some Bool function starts with a parameter `x0` and has an `x1`.
bool may_have_methods(const smt::Script& script);

/// Reads `entry` as a relation: the 0 components, arguments, the 1 components, results. If the file lists its
/// methods, a component may be left out of both, and the relation then keeps it as it is.
Method read_relation(const Model& model, const smt::Script::Entry& entry);

/// Fills in the `inverse` of each method that has one.
void read_inverses(Model& model);

/// The Bool function `entry`, applied to `leading` and then to the variables among `available` that have the
/// names of its remaining parameters.
Term bind_by_name(const Model& model, const smt::Script::Entry& entry, const Terms& leading,
                  const Terms& available);

/// Whether a definition or an assertion refers to `name`.
bool is_used(const smt::Script& script, const std::string& name);

}  // namespace proust::verify
