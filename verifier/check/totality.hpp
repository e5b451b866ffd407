#pragma once

#include "verifier/check/inquiry.hpp"

// "Every call has an outcome" has the form for-all-exists, which solvers are poor at. So the outcome is read
// off the relation and the solver only checks it. Both functions throw InputError on a call without one.
namespace proust::verify {

/// Where no proof is found, the method is run on small instances and its totality listed as an assumption.
void check_total(Inquiry& inquiry, std::size_t method);

/// `inverse` has an outcome wherever `given` holds; `restored` is the likeliest. `lines` show a witness.
void check_inverse_total(Inquiry& inquiry, const Method& inverse, Term given, const Terms& restored,
                         const std::vector<Requirement::Line>& lines);

}  // namespace proust::verify
