#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// None of the outcomes that the form of the method's relation suggests satisfies it. If this is
/// unsatisfiable, the method is total.
Term guesses_fail(const Model& model, const Method& written);

}  // namespace proust::verify
