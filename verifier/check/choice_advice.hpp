#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// For a method that is not deterministic: how to write it if it may return any of several results. Each line
/// starts with a line break. Empty if the relation leaves no result to choose.
std::string advice_on_choices(const Model& model, const Method& method);

/// For a method that is not total: lines that name the arguments which its relation computes, and which are
/// thus results in the wrong place. Empty if there are none.
std::string advice_on_early_results(const Model& model, const Method& method);

}  // namespace proust::verify
